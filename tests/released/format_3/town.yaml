format: 3
model: host_vector
time: {start: 2024-01-07, days: 70, step: 1}
domain: {mesh: town.msh}
regions: {Vale Claro: {population: 60000}, Três Ipês: {population: 40000}}
parameters: {immunity: 0.3}
weather: {temperature: 27, rainfall: rain.csv}
mosquito_movement: follow_people
output: {every: 70, checkpoint: 0, figures: false}
plans:
  clean-up: {kind: container_removal, start: 2024-02-01, share: 0.3}
cases: cases.csv
