# Portuguese for runs, and for what several jobs share. Model-translated.
"1/day": "1/dia"
"share": "fração"
"This is a scenario, not a prediction: it shows what follows from the model's assumptions.":
  "Isto é um cenário, não uma previsão: mostra o que decorre das hipóteses do modelo."
"people infected": "pessoas infectadas"
"of the population": "da população"
"is the peak, day {day}": "é o pico, dia {day}"
"infectious at the peak": "infectantes no pico"
"Notes": "Observações"
"Play": "Reproduzir"
"Show": "Mostrar"
"Date": "Data"
"{people} people, from {first} to {last}. Model: {model}.":
  "{people} pessoas, de {first} a {last}. Modelo: {model}."
"{what}, per km²": "{what}, por km²"
? "A place's R0 is how many people one case would infect if nobody were immune, and the whole town were like that place on that day. Its mean is no threshold: with a mean below 1, an outbreak can still grow in places above 1. That also depends on how people and mosquitoes move."
: "O R0 de um local é quantas pessoas um caso infectaria se ninguém fosse imune e todo o município fosse como aquele local naquele dia. Sua média não é um limiar: com média abaixo de 1, um surto ainda pode crescer nos locais acima de 1. Isso também depende de como pessoas e mosquitos se deslocam."
"The highest R0 where people live is {highest}, on {date}. The share of residents who live where it is above 1 reaches {share}.":
  "O maior R0 onde há moradores é {highest}, em {date}. A parcela dos moradores que vive onde ele passa de 1 chega a {share}."
"R0, mean over the residents": "R0, na média dos moradores"
"Residents of places with R0 above 1, %": "Moradores de locais com R0 acima de 1, %"
"{folder} had lost its list of the files that msirv wrote, so the earlier ones are kept in {aside}.":
  "{folder} havia perdido a lista dos arquivos gravados pelo msirv, por isso os anteriores ficam guardados em {aside}."
"Susceptible": "Suscetíveis"
"Infectious": "Infectantes"
"Recovered": "Recuperados"
"Adult mosquitoes": "Mosquitos adultos"
"Infectious, per 1,000 residents": "Infectantes, por 1.000 moradores"
"By region": "Por região"
"The season": "A temporada"
"Assumptions": "Hipóteses"
"Infected so far, % of residents": "Infectados até a data, % dos moradores"
"Where and when": "Onde e quando"
"Infectious people": "Pessoas infectantes"
"Region": "Região"
"People": "Pessoas"
"Infected": "Infectados"
"Peak": "Pico"
"People drift between regions; an infection counts where it happens.":
  "As pessoas se deslocam entre regiões; a infecção conta onde acontece."
"Temperature, °C": "Temperatura, °C"
"varies": "varia"
"Reproduction number R0 at each place": "Número de reprodução R0 em cada local"
"Parameter": "Parâmetro"
"Value": "Valor"
"Unit": "Unidade"
"Rainfall, mm a day": "Chuva, mm por dia"
"Rainfall is unknown on {days} of the 27 days before the start; its mean stands in.":
  "A chuva é desconhecida em {days} dos 27 dias antes do início; usou-se a média."
"Steps halved, to converge or to keep densities positive: {n}.":
  "Passos divididos ao meio, para convergir ou manter as densidades positivas: {n}."
"PETSc did not use these options: {keys}.": "O PETSc não usou estas opções: {keys}."
"A density went negative, down to {depth:.2g} per km², because the mesh is not Delaunay. Let msirv mesh the boundary, or widen the outbreak.":
  "Uma densidade ficou negativa, até {depth:.2g} por km², porque a malha não é de Delaunay. Deixe o msirv gerar a malha, ou alargue o surto."
"A density went negative, down to {depth:.2g} per km², as the galerkin scheme does beside sharp changes. The lumped scheme does not.":
  "Uma densidade ficou negativa, até {depth:.2g} por km², como ocorre no esquema galerkin junto a mudanças bruscas. No esquema lumped isso não ocorre."
"{unused:,.0f} of {doses:,.0f} doses went unused: too few susceptible people were left to vaccinate.":
  "{unused:,.0f} de {doses:,.0f} doses não foram usadas: restavam poucos suscetíveis para vacinar."
"{unused:,.0f} of {doses:,.0f} doses went unused: the campaign's dates reach outside the run.":
  "{unused:,.0f} de {doses:,.0f} doses não foram usadas: as datas da campanha saem do período simulado."
"{low} to {high}": "{low} a {high}"
"90% interval": "Intervalo de 90%"
"Cases a week": "Casos por semana"
"Measured": "Medida"
"Fitted sinusoids": "Senoides ajustadas"
"cases": "casos"
"Fitted temperature, with t in days from the start: {formula} °C. Its RMSE over {count:,} days is {rmse:.2f} °C.":
  "Temperatura ajustada, com t em dias desde o início: {formula} °C. Seu RMSE em {count:,} dias é de {rmse:.2f} °C."
"The paper's curve was fitted to one year, and does not repeat in the next.":
  "A curva do artigo foi ajustada a um ano, e não se repete no seguinte."
" + {size:.3f} sin({speed:.7f} t {phase:+.3f})": " + {size:.3f} sen({speed:.7f} t {phase:+.3f})"
"The measure dated {date} lies outside the run.":
  "A medida datada de {date} está fora do período simulado."
"Steps over a day long can mislead. Check with a shorter time.step.":
  "Passos de mais de um dia podem enganar. Confira com um time.step menor."
"Nobody is infected. Is there a first case, in `initial` or `outbreaks`?":
  "Ninguém se infecta. Há um primeiro caso, em `initial` ou `outbreaks`?"
"Cases still rise on the last day, so the true peak comes later.":
  "Os casos ainda sobem no último dia; o verdadeiro pico vem depois."
"There are no mosquitoes: none can live in the first day's weather, or none were given. Set them under `initial`, or add `sources`.":
  "Não há mosquitos: nenhum sobrevive ao clima do primeiro dia, ou nenhum foi informado. Defina-os em `initial`, ou acrescente `sources`."
"A ready mesh brings its own regions, so these keys were not used: {keys}.":
  "Uma malha pronta traz suas próprias regiões; por isso estas chaves não foram usadas: {keys}."
"This model takes no weather, so it was left out.":
  "Este modelo não usa o clima, que ficou de fora."
"people in the first outbreaks": "pessoas nos primeiros surtos"
"share of infections that are reported": "fração das infecções que é notificada"
"share of the weather's effect that shows": "fração do efeito do clima que aparece"
"regularity of the weekly counts": "regularidade das contagens semanais"
"growth of the overdispersion with the count": "crescimento da sobredispersão com a contagem"
"regularity of the split among regions": "regularidade da divisão entre as regiões"
"size of the drift, over the usual": "tamanho da deriva, sobre o usual"
"spread of transmission among regions": "variação da transmissão entre as regiões"
"temperature": "temperatura"
"rainfall": "chuva"
"The fit did not converge. Do not act on these figures.":
  "O ajuste não convergiu. Não tome decisões com estes números."
"Week {week} of {year}": "Semana {week} de {year}"
"The whole town": "Todo o município"
"{what} a week": "{what} por semana"
"{what} a day": "{what} por dia"
"Epidemiological week": "Semana epidemiológica"
"Point at the chart, or touch it, for its values.":
  "Aponte para o gráfico, ou toque nele, para ver os valores."
"{what}, per 100,000 residents": "{what}, por 100.000 habitantes"
"W{week}": "SE{week}"
"Infectious at the peak": "Infecciosos no pico"
"Reported cases": "Casos notificados"
"Infections": "Infecções"
"{n} per 100,000 residents": "{n} por 100.000 habitantes"
"reported cases per 100,000 residents": "casos notificados por 100.000 habitantes"
"Per 100,000": "Por 100.000"
"Expected, with its 90% interval": "Esperado, com intervalo de 90%"
"Measures in force": "Medidas em vigor"
"From {first} to {last}.": "Início: {first}. Fim: {last}."
"In the whole town.": "Em todo o município."
"the first day": "o primeiro dia"
"Once, on {date}.": "Uma vez: {date}."
"Within {radius:g} km of {points}.": "A até {radius:g} km de {points}."
"In {regions}.": "Em {regions}."
"Vaccination with {doses} doses.": "Vacinação com {doses} doses."
"Vaccination of {share} of the susceptible a day.":
  "Vacinação de {share} dos suscetíveis por dia."
"Removal of {share} of breeding sites.": "Remoção de {share} dos criadouros."
"the last day": "o último dia"
"Every {days} days.": "A cada {days} dias."
"Find a neighbourhood or region": "Buscar bairro ou região"
"No region has that name.": "Nenhuma região tem esse nome."
"Map. The arrow keys move it; plus and minus zoom.":
  "Mapa. As setas o movem; mais e menos ajustam o zoom."
"The arrow keys read its values.": "As setas percorrem os valores."
"Zoom in": "Aproximar"
"Zoom out": "Afastar"
"Show the whole town": "Mostrar todo o município"
"per 100,000 residents": "por 100.000 habitantes"
"{cells:,} triangles, and steps of {step:g} days. summary.json holds the whole scenario, and totals.csv the numbers.":
  "{cells:,} triângulos e passos de {step:g} dias. summary.json traz o cenário inteiro, e totals.csv os números."
"{what} in the whole run, per 100,000 residents":
  "{what} em toda a simulação, por 100.000 habitantes"
"Share infected": "Fração infectada"
"Reported cases so far, per 100,000 residents":
  "Casos notificados até a data, por 100.000 habitantes"
"(90% interval: {range})": "(intervalo de 90%: {range})"
"people infected, reported or not; far less certain":
  "pessoas infectadas, notificadas ou não; bem mais incerto"
"reported cases": "casos notificados"
"of infections are reported": "das infecções são notificadas"
"{what} on day 0, per km²": "{what} no dia 0, por km²"
"Mosquitoes diffuse from crowded land into {names}, where each resident then gets too many bites. `mosquito_movement: follow_people` removes such false hot spots.":
  "Os mosquitos se difundem de áreas densas para {names}, onde cada morador passa a receber picadas demais. `mosquito_movement: follow_people` elimina esses falsos focos."
"The fit's drift ends on {date}, and is held level from there.":
  "A deriva do ajuste termina em {date}, e fica constante daí em diante."
"Coverage: {regions}.": "Cobertura: {regions}."
"a dose": "por dose"
"a resident": "por morador"
"It costs {cost} {unit}.": "Custa {cost} {unit}."
"The scenario's plans are left out: `msirv compare` runs them, and --plan one.":
  "Os planos do cenário ficaram de fora: `msirv compare` os executa, e --plan executa um."
"Carriers, % of adult mosquitoes": "Portadores, % dos mosquitos adultos"
"Does the release take hold?": "A liberação se estabelece?"
"Passes {mark:g}%": "Passa de {mark:g}%"
"Carriers at the end": "Portadores ao final"
"Trend": "Tendência"
"The release at the end: {trend}.": "A liberação ao final: {trend}."
"There are no carriers. Add a `release`, or run a plan that has one.":
  "Não há portadores. Acrescente um `release`, ou execute um plano que tenha um."
"Releases go on into the last month. Run on past them to see if they take hold.":
  "As liberações seguem até o último mês. Simule além delas para ver se elas se estabelecem."
"still being released": "ainda em liberação"
"taken over": "dominou"
"shrunk to nothing": "desapareceu"
"growing": "crescendo"
"shrinking": "diminuindo"
"steady": "estável"
"of mosquitoes are carriers at the end": "dos mosquitos são portadores ao final"
"The mesh is too coarse for the carriers' front, which is {width:,.0f} m wide. It can pin the front in place and give a false answer. Set domain.mesh_size to {size:g} or less.":
  "A malha é grossa demais para a frente dos portadores, que tem {width:,.0f} m de largura. Ela pode travar a frente e dar uma resposta falsa. Use domain.mesh_size de {size:g} ou menos."
"Data": "Dados"
"The mesh has {area:,.0f} km². Is it in metres, and not km?":
  "A malha tem {area:,.0f} km². Ela está em metros, e não em km?"
"People spend {share:.0%} of the biting hours on trips, and an infection counts where the person lives.":
  "As pessoas passam {share:.0%} das horas de picada em deslocamentos, e a infecção conta onde a pessoa mora."
"The trips are those of {name}.": "Os deslocamentos são os de {name}."
"Trips thin out with distance, on a scale of {d:g} km.":
  "Os deslocamentos diminuem com a distância, numa escala de {d:g} km."
"Trips to regions with no residents are left out: {names}.":
  "Os deslocamentos para regiões sem moradores ficaram de fora: {names}."
"No trips start in these regions, so their residents keep within them: {names}.":
  "Nenhum deslocamento parte destas regiões, e por isso seus moradores ficam nelas: {names}."
"names matched under another spelling: {names}.": "nomes reconhecidos com outra grafia: {names}."
"cells with no number count as no trips.": "células sem número contam como nenhum deslocamento."
"the trips are those of column {name}.": "os deslocamentos são os da coluna {name}."
"rows with the same origin and destination were added up.":
  "linhas com a mesma origem e o mesmo destino foram somadas."
"its rows were read as destinations, and its columns as origins.":
  "as linhas foram lidas como destinos, e as colunas como origens."
"Infections averted by 1,000 adult mosquitoes fewer":
  "Infecções evitadas com 1.000 mosquitos adultos a menos"
"{what}, in the best week": "{what}, na melhor semana"
"This is the model's estimate for a small removal of the adults that are there, with all the later infections that it would spare. The map above has it as a layer.":
  "Esta é a estimativa do modelo para uma pequena remoção dos adultos que estão ali, com todas as infecções posteriores que ela pouparia. O mapa acima a traz como camada."
"Where and when one mosquito fewer averts most": "Onde e quando um mosquito a menos evita mais"
"Best week": "Melhor semana"
