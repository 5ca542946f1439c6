# The SIR with temperature of Campos, Pedrosa and Cristino. Run it with `msirv sir recife-sir`.
# The paper gives the curve and the population. It gives no rates or initial cases: those here are
# assumptions, and were not fitted to Recife's cases.
format: 1
name: Recife, 2022
model: sir
time: {start: 2022-01-01, days: 365, step: 0.25}
population: 1488920
parameters:
  beta: 0.21                  # infection, a day, at the reference temperature
  gamma: 0.14                 # recovery, likewise
  reference_temperature: 28   # °C
  k: 1                        # each °C multiplies both rates by e^k; 1 is the paper's law
initial: {I: 100}             # people; the rest are susceptible
weather:                      # leave it out for the classic SIR
  temperature: paper          # or a number, 12 monthly means or a file
  # sinusoids: 2              # with a file: fit this many to it, and run on the fit
