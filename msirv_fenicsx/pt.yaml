# Portuguese for each text that passes through `tr`. Model-translated.
"km²/day": "km²/dia"
"1/day": "1/dia"
"per person": "por pessoa"
"share": "fração"
"dates like {day} count for the week from the Sunday before.":
  "datas como {day} contam para a semana que começa no domingo anterior."
"{n:,.0f} cases are left out, as their weeks lack some days.":
  "{n:,.0f} casos ficaram de fora, pois faltam dias em suas semanas."
"rows that repeat an earlier row are counted once.":
  "linhas que repetem uma anterior contam uma só vez."
"weeks that are missing, not zero: {weeks}.": "semanas ausentes, que não valem zero: {weeks}."
"some weeks are missing, not zero, in {regions}, and so have no total: {weeks}.":
  "algumas semanas estão ausentes, e não valem zero, em {regions}; por isso não têm total: {weeks}."
"missing temperature was interpolated on {days}.":
  "a temperatura ausente foi interpolada em {days}."
"missing rainfall was set to the mean of nearby days on {days}.":
  "a chuva ausente recebeu a média dos dias próximos em {days}."
"{n:,} notifications are left out, as their onset is empty or over a year away from their notification.":
  "{n:,} notificações ficaram de fora, pois o início dos sintomas está vazio ou a mais de um ano da notificação."
"weeks with no notification at all count as zero: {weeks}.":
  "semanas sem nenhuma notificação contam como zero: {weeks}."
"{n:,} municipalities are added up; --place picks one.":
  "{n:,} municípios foram somados; --place escolhe um."
"its total differs by {n:,.0f} from the weeks that were read.":
  "seu total difere em {n:,.0f} das semanas lidas."
"these columns were read as regions: {names}.": "estas colunas foram lidas como regiões: {names}."
"the cases are those of column {name}.": "os casos são os da coluna {name}."
"several diseases are added up: {codes}.": "várias doenças foram somadas: {codes}."
"the counts include {n:,} notifications later discarded.":
  "as contagens incluem {n:,} notificações depois descartadas."
"these columns were left out: {names}.": "estas colunas ficaram de fora: {names}."
"weeks with no column are zero, by its total: {weeks}.":
  "semanas sem coluna valem zero, conforme o total: {weeks}."
"regions with no row: {names}.": "regiões sem linha: {names}."
"rows that match no region: {names}.": "linhas que não correspondem a nenhuma região: {names}."
"the people are those of column {name}.": "a população é a da coluna {name}."
"numbers like '{cell}' were read as {value}.": "números como '{cell}' foram lidos como {value}."
"its dates were read with the month first.": "suas datas foram lidas com o mês primeiro."
"each week's rainfall is a total, spread over 7 days from its date.":
  "a chuva de cada semana é um total, distribuído por 7 dias a partir de sua data."
"Polygons with no name, {count} in all, form '{name}'.":
  "Polígonos sem nome, {count} ao todo, formam '{name}'."
"Invalid polygons were repaired: {names}.": "Polígonos inválidos foram corrigidos: {names}."
"Points, lines and empty features were left out: {names}.":
  "Pontos, linhas e feições vazias ficaram de fora: {names}."
"Polygons of the same name were joined: {names}.":
  "Polígonos de mesmo nome foram unidos: {names}."
"The file's {count} polygons form one region.":
  "Os {count} polígonos do arquivo formam uma só região."
"The file states {own}; it was read as {crs}.": "O arquivo declara {own}; foi lido como {crs}."
"The file states no coordinate system; degrees (WGS 84) were assumed.":
  "O arquivo não declara sistema de coordenadas; supôs-se que está em graus (WGS 84)."
"The links to other files in {file} were not followed.":
  "Os vínculos para outros arquivos em {file} não foram seguidos."
"The names in {file} were read as {code}.": "Os nomes em {file} foram lidos como {code}."
"The regions were grown around points; their borders are not official.":
  "As regiões foram construídas ao redor de pontos; seus limites não são oficiais."
"Islands too small for this mesh size were left out: {count}, {area:.2g} km² in all. Their regions keep their whole area and population.":
  "Ilhas pequenas demais para esta malha ficaram de fora: {count}, com {area:.2g} km² ao todo. Suas regiões mantêm toda a área e a população."
"Holes too small for this mesh size were filled: {count}, {area:.2g} km² in all.":
  "Buracos pequenos demais para esta malha foram preenchidos: {count}, com {area:.2g} km² ao todo."
"Simplifying the borders displaced {share:.0%} of the land. A smaller mesh size follows them more closely.":
  "A simplificação dos limites deslocou {share:.0%} do território. Uma malha mais fina os segue mais de perto."
"Regions overlapped on {area:.2g} km², which went to the smaller.":
  "Regiões se sobrepunham em {area:.2g} km², que ficaram com a menor."
"Gaps narrower than {width:.0f} m were closed, {area:.2g} km² in all.":
  "Frestas com menos de {width:.0f} m foram fechadas, com {area:.2g} km² ao todo."
"Too thin to mesh, and so widened: {names}.":
  "Estreitas demais para a malha, e por isso alargadas: {names}."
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
"people vaccinated": "pessoas vacinadas"
"{people} people, from {first} to {last}. Model: {model}.":
  "{people} pessoas, de {first} a {last}. Modelo: {model}."
"{what}, per km²": "{what}, por km²"
"R0 is how many people one case would infect if nobody were immune, averaged over the residents. Above 1, an outbreak can grow.":
  "R0 é quantas pessoas um caso infectaria se ninguém fosse imune, na média dos moradores. Acima de 1, um surto pode crescer."
"Susceptible": "Suscetíveis"
"Incubating": "Em incubação"
"Infectious": "Infectantes"
"Recovered": "Recuperados"
"Vaccinated": "Vacinados"
"Adult mosquitoes": "Mosquitos adultos"
"Mosquitoes in the water": "Mosquitos na fase aquática"
"Uninfected mosquitoes": "Mosquitos não infectados"
"Incubating mosquitoes": "Mosquitos em incubação"
"Infectious mosquitoes": "Mosquitos infectantes"
"Infectious, per 1,000 residents": "Infectantes, por 1.000 moradores"
"By region": "Por região"
"The season": "A temporada"
"Assumptions": "Hipóteses"
"In this model every mosquito infects, so it overstates real outbreaks.":
  "Neste modelo todo mosquito infecta; por isso ele exagera os surtos reais."
"Infected so far, % of residents": "Infectados até a data, % dos moradores"
"Where and when": "Onde e quando"
"Infectious people": "Pessoas infectantes"
"Region": "Região"
"People": "Pessoas"
"Infected": "Infectados"
"Share": "Proporção"
"Peak": "Pico"
"People drift between regions; an infection counts where it happens.":
  "As pessoas se deslocam entre regiões; a infecção conta onde acontece."
"Temperature, °C": "Temperatura, °C"
"varies": "varia"
"Reproduction number R0": "Número de reprodução R0"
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
"Doing nothing": "Não fazer nada"
"Every plan ran under the same {n} draws, which set {names}.":
  "Todos os planos usaram os mesmos {n} sorteios, que definem {names}."
"The interventions": "As intervenções"
"Plan": "Plano"
"{plan} averts most: {n} infections.": "{plan} é o que mais evita: {n} infecções."
"Infections averted, per 1,000 residents": "Infecções evitadas, por 1.000 moradores"
"Each figure is a median over the fit's draws, with a 90% interval. So columns need not add up, nor match the run at the best fit.":
  "Cada valor é uma mediana dos sorteios do ajuste, com intervalo de 90%. Por isso as colunas podem não fechar, nem coincidir com a simulação do melhor ajuste."
"Reported cases averted": "Casos notificados evitados"
"Doses": "Doses"
"Averted a dose": "Evitadas por dose"
"infected if nothing is done": "infectados se nada for feito"
"averted by the best plan: {plan}": "infecções evitadas pelo melhor plano: {plan}"
"The plans": "Os planos"
"Where each plan helps": "Onde cada plano ajuda"
"Infections averted": "Infecções evitadas"
"The data cannot tell {one} from {other} (correlation {r:.2f}): a change in one is made up by the other.":
  "Os dados não distinguem {one} de {other} (correlação {r:.2f}): a mudança em um é compensada pelo outro."
"The model follows these cases poorly. Free other parameters, or try another model.":
  "O modelo acompanha mal estes casos. Ajuste outros parâmetros, ou tente outro modelo."
"The data say little about {name}: its interval is nearly its bounds.":
  "Os dados dizem pouco sobre {name}: seu intervalo quase coincide com seus limites."
"{name} reaches its bound of {bound:.3g}, so the bound, and not the data, limits it.":
  "{name} atinge o limite de {bound:.3g}; é o limite, e não os dados, que o restringe."
"of the {weeks} weeks left out lie in it": "das {weeks} semanas fora do ajuste estão nela"
"{low} to {high}": "{low} a {high}"
"Fitted weeks": "Semanas ajustadas"
"cases reported in {weeks} weeks": "casos notificados em {weeks} semanas"
"cases in the fit": "casos no ajuste"
"Best": "Melhor"
"90% interval": "Intervalo de 90%"
"Cases if 10% lower": "Casos se 10% menor"
"Weeks left out": "Semanas fora do ajuste"
"Mean absolute error, in cases a week": "Erro absoluto médio, em casos por semana"
"City: the model": "Cidade: o modelo"
"City: repeating the last fitted week": "Cidade: repetir a última semana ajustada"
"A region: the model": "Uma região: o modelo"
"A region: the city's cases, shared as in the model":
  "Uma região: os casos da cidade, repartidos como no modelo"
"A region: the city's cases, shared by population":
  "Uma região: os casos da cidade, repartidos pela população"
"90% band": "Faixa de 90%"
"Fit": "Ajuste"
"Reported": "Notificados"
"Left out of the fit": "Fora do ajuste"
"Cases a week": "Casos por semana"
"Reported cases and the fit": "Casos notificados e o ajuste"
"Parameters": "Parâmetros"
"Errors": "Erros"
"{failed} of {runs} runs failed, and were left out.":
  "{failed} de {runs} simulações falharam e ficaram de fora."
"The cases leave out these regions: {names}.": "Os casos não incluem estas regiões: {names}."
"The scenario has one region, so the file's regions are added up.":
  "O cenário tem uma só região; por isso as regiões do arquivo foram somadas."
"Ensemble": "Combinação"
"Persistence": "Persistência"
"Seasonal": "Sazonal"
"Counts inside the 90% interval (%)": "Contagens dentro do intervalo de 90% (%)"
"Temperature (°C)": "Temperatura (°C)"
"Notified": "Notificados"
"Median, {ahead}-week horizon": "Mediana, horizonte de {ahead} semana(s)"
"WIS, in cases; lower is better": "WIS, em casos; menor é melhor"
"Weeks ahead": "Semanas à frente"
"Measured": "Medida"
"Fitted sinusoids": "Senoides ajustadas"
"Median": "Mediana"
"{share:.0%} of the weeks have no case": "{share:.0%} das semanas não têm nenhum caso"
"the series is short, with {weeks} of the {enough} weeks that the LSTM needs":
  "a série é curta, com {weeks} das {enough} semanas de que a LSTM precisa"
"From {count} of {total} origins the ensemble is the smoothed trend alone, and the LSTM is not scored. At the last of them, {origin}, {why}.":
  "Em {count} de {total} origens a combinação é só a tendência suavizada, e a LSTM não é avaliada. Na última delas, {origin}, {why}."
"The forecast is the smoothed trend alone: {why}.":
  "A previsão é só a tendência suavizada: {why}."
"The forecast uses the weather in the file.": "A previsão usa os dados de clima do arquivo."
"Some weather in the file is not used. {why}":
  "Parte dos dados de clima do arquivo não foi usada. {why}"
"cases": "casos"
"{name} is left out: too few weeks, or all alike.":
  "{name} ficou de fora: poucas semanas, ou todas iguais."
"Fitted temperature, with t in days from the start: {formula} °C. Its RMSE over {count:,} days is {rmse:.2f} °C.":
  "Temperatura ajustada, com t em dias desde o início: {formula} °C. Seu RMSE em {count:,} dias é de {rmse:.2f} °C."
"The paper's curve was fitted to one year, and does not repeat in the next.":
  "A curva do artigo foi ajustada a um ano, e não se repete no seguinte."
" + {size:.3f} sin({speed:.7f} t {phase:+.3f})": " + {size:.3f} sen({speed:.7f} t {phase:+.3f})"
"The fit misses the weeks left out. Do not use it to look ahead.":
  "O ajuste erra as semanas deixadas de fora. Não o use para projetar o futuro."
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
"growth of the scatter with the count": "crescimento da dispersão com a contagem"
"regularity of the split among regions": "regularidade da divisão entre as regiões"
"size of the drift, over the usual": "tamanho da deriva, sobre o usual"
"spread of transmission among regions": "variação da transmissão entre as regiões"
"spread of exposure among regions": "variação da exposição entre as regiões"
"size of each region's own drift": "tamanho da deriva de cada região"
"diffusivity of people": "difusividade das pessoas"
"diffusivity of adult mosquitoes": "difusividade dos mosquitos adultos"
"infection rate per mosquito": "taxa de infecção por mosquito"
"birth rate of mosquitoes": "taxa de natalidade dos mosquitos"
"death rate of mosquitoes": "taxa de mortalidade dos mosquitos"
"recovery rate": "taxa de recuperação"
"host–vector": "hospedeiro–vetor"
"rate of incubation in people": "taxa de incubação nas pessoas"
"aquatic females that breeding sites hold": "fêmeas aquáticas que os criadouros comportam"
"protection by the vaccine": "proteção da vacina"
"residents immune on day 0": "moradores imunes no dia 0"
"risk of infection from outside": "risco de infecção vinda de fora"
"infections a resident before day 0": "infecções por morador antes do dia 0"
"deaths of adults beyond the laboratory's": "mortes de adultos além das de laboratório"
"breeding sites that rain fills": "criadouros que a chuva enche"
"temperature": "temperatura"
"rainfall": "chuva"
"each week's {what} holds for 7 days from its date.":
  "a {what} de cada semana vale por 7 dias a partir da sua data."
"days with too few hours of {what} count as missing: {days}.":
  "dias com poucas horas de {what} contam como ausentes: {days}."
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
"No plan averts any infection. Check their dates, places and strengths.":
  "Nenhum plano evita infecções. Confira datas, locais e intensidades."
"{plan} averts {n} reported cases": "{plan} evita {n} casos notificados"
"It beats {plan} in {share:.0%} of the fit's draws.":
  "Supera {plan} em {share:.0%} das amostras do ajuste."
"reported cases if nothing is done": "casos notificados se nada for feito"
"Reported cases": "Casos notificados"
"Infections": "Infecções"
"{what} if nothing is done": "{what} se nada for feito"
"In every run": "Em todas as simulações"
"{plan} averts as many.": "{plan} evita o mesmo."
"The best plans are shown. comparison_regions.csv has them all.":
  "Aparecem os melhores planos. comparison_regions.csv traz todos."
"What was assumed": "O que foi suposto"
"These strengths are the scenario's own. The cases cannot confirm them.":
  "Estas intensidades são as do cenário. Os casos não podem confirmá-las."
"of them averted": "do total evitado"
"{n} per 100,000 residents": "{n} por 100.000 habitantes"
"Averted by {plan}": "Evitados por {plan}"
"Relative risk is a region's expected cases a resident in the fitted weeks, over the town's, with a 90% interval. Where a region is hatched, the data cannot tell it from the town.":
  "O risco relativo é o número esperado de casos por habitante da região nas semanas ajustadas, sobre o do município, com intervalo de 90%. Nas regiões hachuradas, os dados não as distinguem do município."
"The last column shows how much each one matters. The counts say little of most of them alone.":
  "A última coluna mostra o quanto cada um importa. As contagens dizem pouco sobre a maioria deles isoladamente."
"{cases} reported cases, {rate} per 100,000 residents":
  "{cases} casos notificados, {rate} por 100.000 habitantes"
"The effective reproduction number is how many people each case infects. Above 1, cases grow.":
  "O número de reprodução efetivo é quantas pessoas cada caso infecta. Acima de 1, os casos crescem."
"reported cases per 100,000 residents": "casos notificados por 100.000 habitantes"
"of the fitted weeks lie in the 90% band": "das semanas ajustadas estão na faixa de 90%"
"Fit, with the band of 90% of counts": "Ajuste, com a faixa de 90% das contagens"
"{risk} times the town's risk": "{risk} vezes o risco do município"
"Relative risk": "Risco relativo"
"Per 100,000": "Por 100.000"
"Against the town": "Frente ao município"
"Effective reproduction number": "Número de reprodução efetivo"
"above": "acima"
"Past the dashed line the fit has seen no cases, and its band widens.":
  "Depois da linha tracejada o ajuste não viu casos, e sua faixa se alarga."
"Expected, with its 90% interval": "Esperado, com intervalo de 90%"
"Is it growing?": "Está crescendo?"
"new cases from each case, in the last fitted week":
  "novos casos a partir de cada caso, na última semana ajustada"
"below": "abaixo"
"cannot tell": "indefinido"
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
"Spraying that kills {share} of adult mosquitoes, with an effect that halves in {days:g} days.":
  "Nebulização que mata {share} dos mosquitos adultos, com efeito que cai à metade em {days:g} dias."
"Larvicide that adds {rate:g} to the daily death rate in the water.":
  "Larvicida que soma {rate:g} à taxa diária de mortalidade na água."
"Removal of {share} of breeding sites.": "Remoção de {share} dos criadouros."
"A source of {n:,g} adult mosquitoes per km² a day.":
  "Uma fonte de {n:,g} mosquitos adultos por km² por dia."
"Traps that add {rate:g} to the daily death rate of adults.":
  "Armadilhas que somam {rate:g} à taxa diária de mortalidade dos adultos."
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
"The search found nothing better than a rule of thumb, which is given.":
  "A busca não achou nada melhor que uma regra prática, que é a apresentada."
"The plan's measures that state no cost count as free.":
  "As medidas do plano sem custo informado contam como gratuitas."
"Cost": "Custo"
"Cost for each case averted": "Custo por caso evitado"
"Coverage: {regions}.": "Cobertura: {regions}."
"a dose": "por dose"
"a resident": "por morador"
"It costs {cost} {unit}.": "Custa {cost} {unit}."
"Evenly by population": "Por igual, conforme a população"
"Most cases first": "Mais casos primeiro"
"Highest incidence first": "Maior incidência primeiro"
"The chosen placing": "A distribuição escolhida"
"The budget covers the whole plan, which costs {cost}.":
  "O orçamento cobre o plano inteiro, que custa {cost}."
"Rank": "Ordem"
"Coverage": "Cobertura"
"Averted there": "Evitados no local"
"Budget": "Orçamento"
"The placing was chosen on {choosing} of the fit's draws, and scored on {scoring} others. Figures are means, with 90% intervals.":
  "A distribuição foi escolhida com {choosing} amostras do ajuste, e avaliada com outras {scoring}. Os valores são médias, com intervalos de 90%."
"of those without the plan": "dos que haveria sem o plano"
"of the {n} regions are treated": "das {n} regiões são tratadas"
"spent, of a budget of {budget}": "gastos, de um orçamento de {budget}"
"A budget of zero treats no region, and averts nothing.":
  "Um orçamento de zero não trata nenhuma região e nada evita."
"The plan averts nothing anywhere. Check its dates, places and strengths.":
  "O plano nada evita em lugar algum. Confira suas datas, locais e intensidades."
"It does about as well as the placing.":
  "Tem quase o mesmo resultado que a distribuição escolhida."
"Averted in all, for each 1,000 spent": "Evitados ao todo, por 1.000 gastos"
"At the same cost": "Com o mesmo custo"
"The placing's gain": "Ganho da distribuição"
"Coverage, %": "Cobertura, %"
"Against the rules of thumb": "Diante das regras práticas"
"What another budget would do": "O que outro orçamento faria"
"Other budgets are estimates: the ranked list is cut short or carried on, not searched anew.":
  "Os outros orçamentos são estimativas: a lista ordenada é cortada ou continuada, sem nova busca."
"Where to go": "Aonde ir"
"The last column is what the whole town would lose without a region, or gain with it. Untreated regions follow in the order in which to add them.":
  "A última coluna é o que o município todo perderia sem uma região, ou ganharia com ela. As regiões não tratadas seguem na ordem em que convém incluí-las."
"for each one averted": "por caso evitado"
"The placing averts {n} more": "A distribuição escolhida evita mais {n}"
"Coverage scales these strengths and their cost.":
  "A cobertura multiplica estas intensidades e seu custo."
"That gain is within the uncertainty.": "Esse ganho está dentro da incerteza."
"The plan states no cost, so the budget is people reached.":
  "O plano não informa custo, então o orçamento é em pessoas alcançadas."
"Wolbachia": "Wolbachia"
"Wild adult mosquitoes": "Mosquitos adultos selvagens"
"Adult carriers": "Portadores adultos"
"Carriers in the water": "Portadores na água"
"Uninfected carriers": "Portadores não infectados"
"Incubating carriers": "Portadores em incubação"
"Infectious carriers": "Portadores infecciosos"
"eggs that a carrier loses": "ovos que uma portadora perde"
"transmission that a carrier blocks": "transmissão que uma portadora bloqueia"
"The scenario's plans are left out: `msirv compare` runs them, and --plan one.":
  "Os planos do cenário ficaram de fora: `msirv compare` os executa, e --plan executa um."
"Carriers, % of adult mosquitoes": "Portadores, % dos mosquitos adultos"
"Does the release take hold?": "A liberação se estabelece?"
"Passes {mark:g}%": "Passa de {mark:g}%"
"Carriers at the end": "Portadores ao final"
"Trend": "Tendência"
"Release of {n:g} females with Wolbachia for each resident.":
  "Liberação de {n:g} fêmeas com Wolbachia por morador."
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
"The weeks from {date} are still being notified, so they are left out. --column casos_est takes InfoDengue's estimate of them.":
  "As semanas a partir de {date} ainda estão sendo notificadas, e ficaram de fora. --column casos_est usa a estimativa do InfoDengue."
"The weeks from {date} are still being notified. InfoDengue's estimate is used.":
  "As semanas a partir de {date} ainda estão sendo notificadas. Foi usada a estimativa do InfoDengue."
"From {origins}: the pooled networks, which learned from Brazil's dengue (SINAN, Ministério da Saúde) up to the week of {last}.":
  "A partir de {origins}: as redes conjuntas, que aprenderam com a dengue do Brasil (SINAN, Ministério da Saúde) até a semana de {last}."
"From {origins}: the town's own history alone, as the pooled networks learned from later weeks.":
  "A partir de {origins}: só o histórico do município, pois as redes conjuntas aprenderam com semanas posteriores."
"Persistence repeats the last week, and the seasonal baseline the same weeks of earlier years. An error below 1 times that of persistence is a gain.":
  "A persistência repete a última semana, e a referência sazonal, as mesmas semanas de anos anteriores. Um erro abaixo de 1 vez o da persistência é um ganho."
"expected in the week of {date}": "esperados na semana de {date}"
"chance of over {n} cases in the week of {date}":
  "de chance de mais de {n} casos na semana de {date}"
"Forecasts from each of the last {weeks} weeks, against what came.":
  "Previsões feitas em cada uma das últimas {weeks} semanas, diante do que veio."
"The last week's cases, then medians with 90% intervals. The medians add up to the town's.":
  "Os casos da última semana, e depois medianas com intervalos de 90%. As medianas somam a do município."
"A forecast of weekly cases.": "Uma previsão de casos semanais."
"Past forecasts, each from what was known then.":
  "Previsões passadas, cada uma com o que se sabia então."
"Method": "Método"
"Forecasts": "Previsões"
"Error (WIS), in cases": "Erro (WIS), em casos"
"Over persistence": "Sobre a persistência"
"Inside the 90% interval": "Dentro do intervalo de 90%"
"Week of": "Semana de"
"50% interval": "Intervalo de 50%"
"cases in the week of {date}": "casos na semana de {date}"
"The coming weeks": "As próximas semanas"
"weeks were forecast from": "semanas serviram de origem"
"How well it has done": "Como tem se saído"
"Forecasts against what came": "Previsões diante do que veio"
"Median, with its {size}% interval": "Mediana, com intervalo de {size}%"
"Chance of over {n}": "Chance de mais de {n}"
"of the counts lie in the 90% interval": "das contagens ficam no intervalo de 90%"
"by region": "por região"
"times the error of repeating the last week": "vezes o erro de repetir a última semana"
"No case file has these weeks: {weeks}.": "Nenhum arquivo de casos tem estas semanas: {weeks}."
"Only some of the case files have regions, so those are added up.":
  "Só alguns dos arquivos de casos têm regiões, então elas foram somadas."
"{n:,} yearly or monthly rows are left out, by column {name}.":
  "{n:,} linhas anuais ou mensais ficaram de fora, pela coluna {name}."
"its rows are added up over {names}.": "suas linhas foram somadas sobre {names}."
"rows whose onset is after their notification are left out: {n:,}.":
  "linhas com início dos sintomas depois da notificação ficaram de fora: {n:,}."
"onsets over a year from all the others are left out: {dates}.":
  "inícios de sintomas a mais de um ano de todos os outros ficaram de fora: {dates}."
"'{place}' is in column '{column}', and has {n} municipalities.":
  "'{place}' está na coluna '{column}', e tem {n} municípios."
"numbers like {cell} were read as a spreadsheet's dates: {day}.":
  "números como {cell} foram lidos como datas de planilha: {day}."
"the {n:,.0f} cases of '{week}' belong to {year} (the week of {day}), and are left out.":
  "os {n:,.0f} casos de '{week}' pertencem a {year} (a semana de {day}), e ficaram de fora."
"it counts cases by place of infection, not of residence.":
  "os casos são contados por local de infecção, e não de residência."
"{n:,.0f} cases outside its period are left out: {names}.":
  "{n:,.0f} casos fora do seu período ficaram de fora: {names}."
"{n:,.0f} cases have no week, and are left out.":
  "{n:,.0f} casos não têm semana, e ficaram de fora."
"'{place}' is a group of municipalities.": "'{place}' é um grupo de municípios."
"it counts cases by place of notification, not of residence.":
  "os casos são contados por local de notificação, e não de residência."
"weeks like {week} are taken as epidemiological weeks, so it starts on {day}. If they are those of ISO 8601, add --iso-weeks, or name the column iso_week.":
  "semanas como {week} são tidas por semanas epidemiológicas, então ela começa em {day}. Se forem as da ISO 8601, acrescente --iso-weeks, ou chame a coluna de iso_week."
"each day's temperature is the mean of those at 00, 12 and 18 UTC.":
  "a temperatura de cada dia é a média das de 00, 12 e 18 UTC."
"Most cases name no region of the scenario, so all are added up: {names}.":
  "A maioria dos casos não cita uma região do cenário, então todos foram somados: {names}."
"{n:,.0f} cases name no region of the scenario, and are left out: {names}.":
  "{n:,.0f} casos não citam uma região do cenário, e ficaram de fora: {names}."
"These borders are too short for this mesh size, and shrank to a point: {names}.":
  "Estas divisas são curtas demais para esta malha, e viraram um ponto: {names}."
"{one} – {other} ({km:.2g} km)": "{one} – {other} ({km:.2g} km)"
"Data": "Dados"
"The mesh has {area:,.0f} km². Is it in metres, and not km?":
  "A malha tem {area:,.0f} km². Ela está em metros, e não em km?"
"Days that residents lived among carriers": "Dias que os moradores viveram entre portadores"
"Nothing in this scenario tells the regions apart. Fit it to cases by region first.":
  "Nada neste cenário diferencia as regiões. Ajuste-o antes a casos por região."
