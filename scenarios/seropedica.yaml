# The scenario of Cabral and Fontes Junior (2026). The regions are a reconstruction.
format: 2
name: Seropédica, summer of 2023–24
model: msirv
time: {start: 2023-12-01, days: 122, step: 0.5}
domain: {boundary: ../meshes/seropedica.geojson, mesh_size: 0.5}
regions:
  Region 1: {population: 20000, area: 45, near: [[-43.637, -22.806], [-43.683, -22.766]]}
  Region 2: {population: 30000, area: 100, near: [[-43.713, -22.836], [-43.674, -22.861], [-43.705, -22.747]]}
  Region 3: {population: 38000}
parameters: {alpha_h: 0.01, alpha_m: 0.001, beta: 2e-5, nu: 0.04, mu: 0.03, sigma: 0.14}
initial: {M: 300, I: 0.005}
interventions:
  - {kind: vaccination, start: 2024-02-23, rate: 0.00064}
solver: {scheme: lumped}
