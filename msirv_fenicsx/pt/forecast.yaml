# Portuguese for forecasts. Model-translated.
"Ensemble": "Combinação"
"Persistence": "Persistência"
"Seasonal": "Sazonal"
"Counts inside the 90% interval (%)": "Contagens dentro do intervalo de 90% (%)"
"Notified": "Notificados"
"WIS, in cases; lower is better": "WIS, em casos; menor é melhor"
"Weeks ahead": "Semanas à frente"
"Median": "Mediana"
"{share:.0%} of the weeks have no case": "{share:.0%} das semanas não têm nenhum caso"
"the series is short, with {weeks} of the {enough} weeks that the LSTM needs":
  "a série é curta, com {weeks} das {enough} semanas de que a LSTM precisa"
"From {count} of {total} origins the ensemble is the smoothed trend alone, and the LSTM is not scored. At the last of them, {origin}, {why}.":
  "Em {count} de {total} origens a combinação é só a tendência suavizada, e a LSTM não é avaliada. Na última delas, {origin}, {why}."
"The forecast is the smoothed trend alone: {why}.":
  "A previsão é só a tendência suavizada: {why}."
"After {weeks} weeks the forecast is mostly a climatology, from {years:.1f} year(s) of cases and Brazil's usual season.":
  "Depois de {weeks} semanas a previsão é sobretudo uma climatologia, feita de {years:.1f} ano(s) de casos e da temporada habitual do Brasil."
"The forecast uses the weather in the file.": "A previsão usa os dados de clima do arquivo."
"Some weather in the file is not used. {why}":
  "Parte dos dados de clima do arquivo não foi usada. {why}"
"{name} is left out: too few weeks, or all alike.":
  "{name} ficou de fora: poucas semanas, ou todas iguais."
"From {origins}: the pooled networks, which learned from Brazil's dengue (SINAN, Ministério da Saúde) up to the week of {last}.":
  "A partir de {origins}: as redes conjuntas, que aprenderam com a dengue do Brasil (SINAN, Ministério da Saúde) até a semana de {last}."
"From {origins}: the town's own history alone, as the pooled networks learned from later weeks.":
  "A partir de {origins}: só o histórico do município, pois as redes conjuntas aprenderam com semanas posteriores."
"Persistence repeats the last week, and the seasonal baseline the same weeks of earlier years. An error below 1 times that of persistence is a gain.":
  "A persistência repete a última semana, e a referência sazonal, as mesmas semanas de anos anteriores. Um erro abaixo de 1 vez o da persistência é um ganho."
"expected in the week of {date}": "esperados na semana de {date}"
"chance of over {n} cases in the week of {date}":
  "de chance de mais de {n} casos na semana de {date}"
"Forecasts from {weeks} recent whole week(s), against what came.":
  "Previsões feitas em {weeks} semana(s) completa(s) recente(s), diante do que veio."
"The cases notified in the last week, then medians with 90% intervals. The medians add up to the town's.":
  "Os casos notificados na última semana, e depois medianas com intervalos de 90%. As medianas somam a do município."
"Weekly cases to the week of {last}, from what was known on {date}.":
  "Casos semanais até a semana de {last}, com o que se sabia em {date}."
"Past forecasts, each from the weeks before it.":
  "Previsões passadas, cada uma a partir das semanas anteriores."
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
"Forecast, with its {size}% interval": "Previsão, com intervalo de {size}%"
"Forecast {ahead} week(s) earlier, with its 90% interval":
  "Previsão feita {ahead} semana(s) antes, com intervalo de 90%"
"Forecast: {title}": "Previsão: {title}"
"{title}: weekly cases, and {n} week(s) ahead": "{title}: casos semanais, e {n} semana(s) à frente"
"{title}: past forecasts against what came": "{title}: previsões passadas diante do que veio"
"(square-root scale)": "(escala de raiz quadrada)"
"They reach only {weeks} week(s) ahead.": "Elas só alcançam {weeks} semana(s) à frente."
"The line is each week's median, and no season's course: a real season may peak higher, and at another date. The table has some weeks, and forecast.csv has all.":
  "A linha é a mediana de cada semana, e não o curso de uma temporada: uma temporada real pode ter pico mais alto, e em outra data. A tabela traz algumas das semanas, e forecast.csv traz todas."
"The weeks from {date} are incomplete, so they are not scored. Earlier weeks count as they stand now, so a forecast from a fresh export will do worse than these.":
  "As semanas a partir de {date} estão incompletas, por isso não são avaliadas. As anteriores contam como estão hoje, então uma previsão a partir de uma exportação recente se sairá pior do que estas."
"Chance of over {n}": "Chance de mais de {n}"
"of the counts lie in the 90% interval": "das contagens ficam no intervalo de 90%"
"by region": "por região"
"times the error of repeating the last week": "vezes o erro de repetir a última semana"
"Where it stands on {date}": "A situação em {date}"
"Every week up to that day is taken as whole.":
  "Todas as semanas até esse dia são consideradas completas."
"Notified so far": "Notificados até agora"
"Nowcast (90% interval)": "Estimativa (intervalo de 90%)"
"Share already in": "Parcela já registrada"
"Cases take days or weeks to be notified and typed in, so the last weeks always seem to fall. The nowcast is what they are expected to come to.":
  "Os casos levam dias ou semanas para ser notificados e digitados, por isso as últimas semanas sempre parecem cair. A estimativa (nowcast) é o total a que devem chegar."
"Nowcast, with its 90% interval": "Estimativa (nowcast), com intervalo de 90%"
"cases estimated in the week of {date}": "casos estimados na semana de {date}"
"As of {date}": "Data de referência: {date}"
"InfoDengue's last weeks are still being notified. The nowcast starts from its casos and casos_est, with intervals from how they were later revised.":
  "As últimas semanas do InfoDengue ainda estão sendo notificadas. A estimativa parte de casos e casos_est, com intervalos tirados de como eles foram revistos depois."
"The file tells nothing of its delays, so --fresh applies the usual ones, with wide intervals. A SINAN list with DT_DIGITA gives a closer nowcast.":
  "O arquivo nada diz sobre seus atrasos, então --fresh aplica os habituais, com intervalos largos. Uma lista do SINAN com DT_DIGITA dá uma estimativa mais precisa."
"The week of {date} falls implausibly far below those before it.":
  "A semana de {date} cai de modo implausível em relação às anteriores."
"The file ends within three weeks of today.": "O arquivo termina a até três semanas de hoje."
"Its last weeks are taken as whole. If they are still being typed in, add --fresh.":
  "As últimas semanas são consideradas completas. Se ainda estão sendo digitadas, acrescente --fresh."
"From about the week of {date} the file has too few cases to be believed, as if its feed had stalled or the export were cut. Those weeks are estimated from earlier ones.":
  "Por volta da semana de {date} em diante, o arquivo tem casos de menos para ser crível, como se o envio tivesse parado ou a exportação sido cortada. Essas semanas são estimadas a partir das anteriores."
"The file has no whole count from the week of {date}. Up to the as-of date, the weeks are estimated from earlier ones.":
  "O arquivo não tem contagem completa a partir da semana de {date}. Até a data de referência, as semanas são estimadas a partir das anteriores."
"The last weeks are incomplete, and are corrected by the list's own delays.":
  "As últimas semanas estão incompletas, e são corrigidas pelos atrasos da própria lista."
"InfoDengue's last weeks are still being notified, but this column is taken as final. Leave out --column for a nowcast.":
  "As últimas semanas do InfoDengue ainda estão sendo notificadas, mas esta coluna é tomada como final. Retire --column para ter uma estimativa (nowcast)."
"Recent probable cases include open ones, of which some will be discarded. The nowcast is of those that will remain, by the list's own closings, so it can lie below the count.":
  "Os casos prováveis recentes incluem casos em aberto, e parte deles será descartada. A estimativa é dos que restarão, pelos encerramentos da própria lista, e pode ficar abaixo da contagem."
"A backlog of older cases was typed in on {date}. It is taken for a single batch, and its delays are not used. If such batches recur, the last weeks will end higher.":
  "Um acúmulo de casos antigos foi digitado em {date}. Ele é tomado como um lote único, e seus atrasos não são usados. Se tais lotes se repetirem, as últimas semanas terminarão mais altas."
