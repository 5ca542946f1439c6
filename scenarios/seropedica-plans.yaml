# The scenario `seropedica-climate`, with plans for `msirv compare`.
format: 2
name: Seropédica, plans for 2023–24
model: host_vector
time: {start: 2023-12-01, days: 213, step: 0.5}
domain: {boundary: ../meshes/seropedica.geojson, mesh_size: 0.5}
regions:
  Region 1: {population: 20000, area: 45, near: [[-43.637, -22.806], [-43.683, -22.766]]}
  Region 2: {population: 30000, area: 100, near: [[-43.713, -22.836], [-43.674, -22.861], [-43.705, -22.747]]}
  Region 3: {population: 38000}
weather:
  # Monthly means: InfoDengue, 2010–2024; and as a stand-in, INMET A652 in Rio, 2014–2023.
  temperature: [26.9, 26.9, 25.8, 23.9, 21.9, 20.5, 20.2, 20.8, 22.3, 23.3, 23.8, 25.6]
  rainfall: [3.2, 4.4, 4.6, 4.8, 2.6, 2.0, 1.7, 2.1, 2.1, 2.4, 3.9, 3.4]
parameters: {importation: 1e-6}   # an assumption: about one case from outside in 11 days
initial: {I: 0.005}
plans:
  The paper's campaign:
    - {kind: vaccination, start: 2024-02-23, end: 2024-03-31, doses: 2159}
  The same doses in December:
    - {kind: vaccination, start: 2023-12-01, end: 2023-12-31, doses: 2159}
  # The strengths below are assumptions.
  Weekly spraying:
    - {kind: spraying, start: 2024-01-08, end: 2024-02-26, every: 7, kill: 0.3}
  Container removal:
    - {kind: container_removal, start: 2024-01-08, share: 0.25}
