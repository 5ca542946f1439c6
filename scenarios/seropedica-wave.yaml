# An illustration: one outbreak crosses a hot town with many mosquitoes and no immunity.
format: 2
name: A wave across Seropédica
model: host_vector
time: {start: 2023-12-01, days: 240}
domain: {boundary: ../meshes/seropedica.geojson, mesh_size: 0.25}
regions:
  Seropédica: {population: 88000}
weather: {temperature: 28}
parameters: {capacity: 8, alpha_h: 0.05}
outbreaks:
  - {near: [-43.683, -22.766], people: 20, radius: 0.5}
