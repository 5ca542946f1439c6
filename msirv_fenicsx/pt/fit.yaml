# Portuguese for fits. Model-translated.
"The data cannot tell {one} from {other} (correlation {r:.2f}): a change in one is made up by the other.":
  "Os dados não distinguem {one} de {other} (correlação {r:.2f}): a mudança em um é compensada pelo outro."
"The data say little about {name}: its interval is nearly its bounds.":
  "Os dados dizem pouco sobre {name}: seu intervalo quase coincide com seus limites."
"{name} reaches its bound of {bound:.3g}, so the bound, and not the data, limits it.":
  "{name} atinge o limite de {bound:.3g}; é o limite, e não os dados, que o restringe."
"of the {weeks} weeks left out lie in it": "das {weeks} semanas fora do ajuste estão nela"
"Fitted weeks": "Semanas ajustadas"
"cases reported in {weeks} weeks": "casos notificados em {weeks} semanas"
"cases in the fit": "casos no ajuste"
"Best": "Melhor"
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
"Reported": "Notificados"
"Left out of the fit": "Fora do ajuste"
"Reported cases and the fit": "Casos notificados e o ajuste"
"Parameters": "Parâmetros"
"Errors": "Erros"
"{failed} of {runs} runs failed, and were left out.":
  "{failed} de {runs} simulações falharam e ficaram de fora."
"The fit misses the weeks left out. Do not use it to look ahead.":
  "O ajuste erra as semanas deixadas de fora. Não o use para projetar o futuro."
"Relative risk is a region's expected cases a resident in the fitted weeks, over the town's, with a 90% interval. Where a region is hatched, the data cannot tell it from the town.":
  "O risco relativo é o número esperado de casos por habitante da região nas semanas ajustadas, sobre o do município, com intervalo de 90%. Nas regiões hachuradas, os dados não as distinguem do município."
"The last column shows how much each one matters. The counts say little of most of them alone.":
  "A última coluna mostra o quanto cada um importa. As contagens dizem pouco sobre a maioria deles isoladamente."
"{cases} reported cases, {rate} per 100,000 residents":
  "{cases} casos notificados, {rate} por 100.000 habitantes"
"of the fitted weeks lie in the 90% band": "das semanas ajustadas estão na faixa de 90%"
"Fit, with the band of 90% of counts": "Ajuste, com a faixa de 90% das contagens"
"{risk} times the town's risk": "{risk} vezes o risco do município"
"Relative risk": "Risco relativo"
"Against the town": "Frente ao município"
"Effective reproduction number": "Número de reprodução efetivo"
"above": "acima"
"Past the dashed line the fit has seen no cases, and its band widens.":
  "Depois da linha tracejada o ajuste não viu casos, e sua faixa se alarga."
"Is it growing?": "Está crescendo?"
"new cases from each case, in the last fitted week":
  "novos casos a partir de cada caso, na última semana ajustada"
"below": "abaixo"
"cannot tell": "indefinido"
"Only {share:.0%} of the cases match a region, so the town is fitted as a whole.":
  "Só {share:.0%} dos casos correspondem a uma região; por isso o município é ajustado como um todo."
"The earlier {name} cannot be read for its plans.":
  "Não foi possível ler os planos do {name} anterior."
"The earlier {name} may hold your edits, so it is kept as {copy}. Only its plans carry over: make any other change in the scenario that you fit.":
  "O {name} anterior pode conter edições suas; por isso foi guardado como {copy}. Só os planos dele são aproveitados: faça qualquer outra mudança no cenário que você ajusta."
"The earlier {name} was edited, so it is kept as {copy}. Its matches count once the scenario names it under `neighbourhoods`.":
  "O {name} anterior foi editado; por isso foi guardado como {copy}. Suas correspondências valem quando o cenário o indica em `neighbourhoods`."
? "The effective reproduction number is how many people each case infects, on average over the town's cases. Above 1, they more than replace themselves. Below 1, cases can still grow in some places, or come from outside. In the last fitted week, it is above 1 in {chance:.0%} of the fit's draws."
: "O número efetivo de reprodução é quantas pessoas cada caso infecta, na média dos casos do município. Acima de 1, cada geração de casos é maior que a anterior. Abaixo de 1, os casos ainda podem crescer em alguns locais, ou vir de fora. Na última semana ajustada, ele passa de 1 em {chance:.0%} das amostras do ajuste."
"The equations blur the regions, so {share:.0%} of the cases are moved between regions when they are counted. Plans by region are blurred too. A smaller domain.mesh_size sharpens both.":
  "As equações misturam as regiões; por isso {share:.0%} dos casos mudam de região ao serem contados. Os planos por região também perdem nitidez. Um domain.mesh_size menor melhora ambos."
"The file of {what} has never seen {share:.0%} of the dates to come, so their usual is a guess from its other dates. Add earlier years.":
  "O arquivo de {what} nunca passou por {share:.0%} das datas por vir; o habitual delas é estimado pelas outras datas. Acrescente anos anteriores."
"The fit does not follow the cases of {names}. Do not act on its figures by region.":
  "O ajuste não acompanha os casos de {names}. Não tome decisões com seus números por região."
"The last dots are still incomplete. The fit allows for that: its curve is of what each week will come to.":
  "Os últimos pontos ainda estão incompletos. O ajuste leva isso em conta: sua curva mostra a quanto cada semana deve chegar."
"The regions' codes are those of the map's field {name}.":
  "Os códigos das regiões são os do campo {name} do mapa."
"The weeks left out ran on the weather that came, which nobody knew on {date}. --as-of looks ahead without it.":
  "As semanas deixadas de fora usaram o tempo que de fato fez, que ninguém conhecia em {date}. Com --as-of, a projeção é feita sem ele."
"The {what} is known up to {date}. From there it returns to the usual for the date.":
  "A {what} é conhecida até {date}. Daí em diante, volta ao habitual para a época."
"These plans come from the earlier fit: {names}.": "Estes planos vêm do ajuste anterior: {names}."
"These plans of the earlier fit have a mistake, or do not suit this scenario, and are left out: {names}.":
  "Estes planos do ajuste anterior têm um erro, ou não servem a este cenário, e ficaram de fora: {names}."
"This folder's results of {jobs} are older than this fit. Make them again.":
  "Os resultados de {jobs} nesta pasta são anteriores a este ajuste. Gere-os de novo."
"This scenario was fitted by an earlier release. Its fitted values are set aside, and with them any `immunity` that the original stated. To keep that, fit the original.":
  "Este cenário foi ajustado por uma versão anterior. Seus valores ajustados são postos de lado, e com eles a `immunity` que o original informava. Para mantê-la, ajuste o original."
"spread of lasting risk among regions": "dispersão do risco duradouro entre regiões"
"spread of passing risk among regions": "dispersão do risco passageiro entre regiões"
"weeks in which a passing risk fades": "semanas em que um risco passageiro se apaga"
"{file} has every typed name. Fill in its column `match` in a copy, and name that in the scenario under `neighbourhoods`.":
  "{file} traz todos os nomes digitados. Preencha a coluna `match` em uma cópia e indique-a no cenário, em `neighbourhoods`."
"{plan} (edited)": "{plan} (editado)"
"The model follows these cases poorly, so do not act on its totals. Free other parameters, or try another model.":
  "O modelo acompanha mal estes casos; não tome decisões com base em seus totais. Libere outros parâmetros, ou tente outro modelo."
