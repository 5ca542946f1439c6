# Units are km and days. A path starts from this file's folder.
#   msirv bulletin $file --out this-week
#   msirv fit $file --out fit
#   msirv compare fit/fitted.yaml
format: 4
name: $name
language: en                # of the reports: en or pt
model: host_vector
mosquito_movement: follow_people
# commuting: {away: 0.3, distance: 2}   # an assumption: bites on trips, which thin out with the km
time: {start: $first, days: $days}

domain:
$land
  mesh_size: $size          # the side of a triangle
$regions
weather:                    # with earlier years, whose usual stands in where the file ends
  temperature: $weather
  rainfall: $weather

# InfoDengue counts the whole town, and has no neighbourhoods. To fit those, name here a SINAN
# export with the columns DT_SIN_PRI and NM_BAIRRO.
cases: $cases
credits: $credits

parameters: {importation: 1e-5}   # an assumption, which the fit replaces

$plans