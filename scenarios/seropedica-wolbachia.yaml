# The same 110,000 carriers over ten weeks: concentrated, or spread thin. All sizes are assumptions.
# `msirv compare` runs both plans; `msirv run --plan Concentrated` maps one.
format: 2
name: Seropédica, Wolbachia releases
model: wolbachia
mosquito_movement: follow_people
time: {start: 2023-09-01, days: 1096, step: 1}
domain: {boundary: ../meshes/seropedica.geojson, mesh_size: 0.1}
regions:
  Region 1: {population: 20000, area: 45, near: [[-43.637, -22.806], [-43.683, -22.766]]}
  Region 2: {population: 30000, area: 100, near: [[-43.713, -22.836], [-43.674, -22.861], [-43.705, -22.747]]}
  Region 3: {population: 38000}
weather:
  # Monthly means: InfoDengue, 2010–2024; and as a stand-in, INMET A652 in Rio, 2014–2023.
  temperature: [26.9, 26.9, 25.8, 23.9, 21.9, 20.5, 20.2, 20.8, 22.3, 23.3, 23.8, 25.6]
  rainfall: [3.2, 4.4, 4.6, 4.8, 2.6, 2.0, 1.7, 2.1, 2.1, 2.4, 3.9, 3.4]
parameters: {importation: 1e-5, immunity: 0.2}
plans:
  Concentrated:
    - {kind: release, start: 2023-09-04, end: 2023-11-06, every: 7, per_person: 0.55, regions: [Region 1]}
  Spread thin:
    - {kind: release, start: 2023-09-04, end: 2023-11-06, every: 7, per_person: 0.125}
