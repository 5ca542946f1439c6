format: 1
model: host_vector
time: {start: 2024-01-01, days: 12, step: 0.7}
domain: {mesh: town.msh}
regions: {town: {population: 88000}}
weather: {temperature: [26.9, 26.9, 25.8, 23.9, 21.9, 20.5, 20.2, 20.8, 22.3, 23.3, 23.8, 25.6], rainfall: 3}
outbreaks: [{near: [-43.68, -22.76], people: 20, radius: 2}]
interventions:
  - {kind: vaccination, end: 2024-01-10, doses: 3000, near: [-43.68, -22.76], radius: 4}
output: {every: 12}
