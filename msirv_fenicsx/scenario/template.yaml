# Units are km and days. A path starts from this file's folder. Remove a "# " to use a line.
format: 4
name: $name
language: en                # of the report: en or pt
model: host_vector          # or the papers' msir and msirv, which take no weather
mosquito_movement: follow_people  # or diffuse, which also carries them onto empty land
time: {start: $year-11-01, days: 210, step: 0.5}

domain:
  boundary: $boundary
  mesh_size: 0.5            # the side of a triangle
  # select: Seropédica      # one municipality from a state's file, by name or code
  # region_field: NM_BAIRRO # the field that names neighbourhoods; then remove `city` below
  # population_field: POP   # their people: a field of the file, or a column of the table
  # population_table: census.csv
$fields
regions:
  city: {population: $people} # REPLACE with your town's

weather:                    # each is a number, 12 monthly means or a file
  temperature: 26           # °C; REPLACE with your town's
  # rainfall: inmet.csv     # mm a day

# cases: cases.csv          # for `bulletin` and `fit`: weekly counts, or a SINAN or InfoDengue export

initial: {I: 0.05}          # people per km² on day 0; S is the rest
# outbreaks:
#   - {near: [-43.68, -22.76], people: 10, radius: 0.5}   # longitude, latitude

parameters:                 # each is a number, {region: number} or {date: number}
$parameters
$plans