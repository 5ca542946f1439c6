format: 1
model: host_vector
time: {start: 2023-12-31, days: 28, step: 1}
domain: {mesh: ../town.msh}
regions: {town: {population: 88000}}
weather: {temperature: 28, rainfall: rain.csv}
initial: {I: 0.1}
output: {every: 28}
