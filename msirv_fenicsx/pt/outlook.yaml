# The rest of the season.
"cases still to come, up to {date}": "casos ainda por vir, até {date}"
"begins the peak week": "é o início da semana de pico"
"cases in the peak week": "casos na semana de pico"
"chance that the peak has passed": "de chance de o pico já ter passado"
"chance of passing the worst of {n} earlier seasons: {cases} cases, from {date}":
  "de chance de superar a pior das temporadas anteriores ({n}): {cases} casos, a partir de {date}"
"The curve is each week's median, so it is flatter than any one course of the season. The total and the peak above are taken from whole courses.":
  "A curva é a mediana de cada semana, e por isso é mais achatada que qualquer trajetória da temporada. O total e o pico acima vêm de trajetórias inteiras."
"The outlook is the model's alone, with no pooled forecast: {why}.":
  "A projeção é só do modelo, sem a previsão nacional: {why}."
"the scenario turns `pooled_forecast` off": "o cenário desliga `pooled_forecast`"
"the drift is off, so the model cannot follow it":
  "a deriva está desligada, e o modelo não tem como segui-la"
"its networks learned from later weeks": "suas redes aprenderam com semanas posteriores"
"it does not know of releases": "ela não leva em conta as liberações de mosquitos"
"it learned from Brazil, and this map is not known to lie there":
  "ela aprendeu com o Brasil, e não consta que este mapa fique lá"
"the cases have no earlier year, like those of a simulated season. If they are real, add earlier years, or set `pooled_forecast: yes`":
  "os casos não têm ano anterior, como os de uma temporada simulada. Se forem reais, inclua anos anteriores, ou use `pooled_forecast: yes`"
"Peak in this one run": "Pico só nesta simulação"
"Days by which the peak moves": "Dias em que o pico se desloca"
"The outlook is lower than `msirv forecast` by what the equations expect of the measures under `interventions` that have yet to start.":
  "A perspectiva é menor que a de `msirv forecast` pelo que as equações esperam das medidas em `interventions` que ainda vão começar."
"The outlook is the pooled forecast of `msirv forecast`, which learned from Brazil's dengue (SINAN, Ministério da Saúde) up to the week of {last}. The equations are matched to it.":
  "A perspectiva é a previsão conjunta de `msirv forecast`, que aprendeu com a dengue do Brasil (SINAN, Ministério da Saúde) até a semana de {last}. As equações são ajustadas a ela."
"The curve is each week's median, so it is flatter than any one course of the season.":
  "A curva é a mediana de cada semana; por isso é mais achatada que qualquer curso da temporada."
"Estimated from this town's cases, and from how Brazil's seasons have gone.":
  "Estimado pelos casos deste município e pelo curso das temporadas no Brasil."
"From the model, fitted to this season's cases.": "Do modelo, ajustado aos casos desta temporada."
