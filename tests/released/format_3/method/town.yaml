model: host_vector
time: {start: 2024-01-01, days: 6}
domain: {mesh: ../town.msh}
regions: {default: {population: 1000}}
weather: {temperature: 28}
initial: {I: 1}
interventions: [{method: outdoor_ulv, every: 2}]
output: {checkpoint: 0, every: 6, figures: no}
