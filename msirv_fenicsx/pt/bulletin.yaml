# The weekly bulletin, and the list of all towns.
"No bulletin could be made.": "Não foi possível fazer o boletim."
"Normal": "Normal"
"Watch": "Atenção"
"Alert": "Alerta"
"Epidemic": "Epidemia"
"In Brazil's towns, an epidemic followed {share:.0%} of such weeks. The level is this program's own, not the Ministry's.":
  "Nos municípios do Brasil, houve epidemia após {share:.0%} das semanas assim. O nível é deste programa, e não do Ministério."
"How do we stand?": "Como estamos?"
"Is that unusual?": "Isso é incomum?"
"What comes?": "O que vem?"
"Where?": "Onde?"
"What would help?": "O que ajudaria?"
"What changed?": "O que mudou?"
"{n} cases this week.": "{n} casos nesta semana."
"No count of this week yet; it should come to {n}.":
  "Ainda não há contagem desta semana, que deve chegar a {n}."
"{so_far} cases notified this week; it should come to {n}.":
  "{so_far} casos notificados nesta semana, que deve chegar a {n}."
"A trend needs the counts of four weeks in a row.":
  "A tendência exige as contagens de quatro semanas seguidas."
"The rule of the level": "A regra do nível"
"Level": "Nível"
"{n} cases in two weeks, {rate} per 100,000.": "{n} casos em duas semanas, {rate} por 100.000."
"With under {years} earlier years, the level rests on incidence and growth alone. Bring them for a control diagram.":
  "Com menos de {years} anos anteriores, o nível usa só a incidência e o crescimento. Traga-os para ter o diagrama de controle."
"That is not above the third quartile of earlier years, {usual}.":
  "Não passa do terceiro quartil dos anos anteriores, {usual}."
"That is above the third quartile of earlier years, {usual}, but few.":
  "Passa do terceiro quartil dos anos anteriores, {usual}, mas são poucos."
"That is above the third quartile of earlier years, {usual}.":
  "Passa do terceiro quartil dos anos anteriores, {usual}."
"Quartiles": "Quartis"
"Control diagram: cases a week": "Diagrama de controle: casos por semana"
"Earlier years: median and quartiles": "Anos anteriores: mediana e quartis"
"In {weeks} weeks, {n} cases a week.": "Em {weeks} semanas, {n} casos por semana."
"Up to {date}, {n} more in all. Chance that the peak has passed: {chance}.":
  "Até {date}, mais {n} ao todo. Chance de o pico ter passado: {chance}."
"Cases expected": "Casos esperados"
"The rest of the season": "O resto da temporada"
"The fit in full": "O ajuste completo"
"The fit failed: {why}": "O ajuste falhou: {why}"
"The fit did not converge. Check the case file for slips.":
  "O ajuste não convergiu. Procure erros no arquivo de casos."
"The rest of the season needs a newer case file.":
  "O resto da temporada exige um arquivo de casos mais recente."
"The rest of the season needs {fewest} cases to go by, and it has {n:,.0f}.":
  "Projetar o resto da temporada exige {fewest} casos, e ela tem {n:,.0f}."
"The case file shows nothing of the last {n} weeks, so these figures carry on an earlier trend. Bring a newer file.":
  "O arquivo de casos nada mostra das últimas {n} semanas, e estes números prolongam uma tendência anterior. Traga um arquivo mais recente."
"The scenario's dates do not leave room about the as-of date, so the season is taken as {first} to {last}.":
  "As datas do cenário não deixam folga em torno da data do boletim, e por isso a temporada vai de {first} a {last}."
"Bring a map of the neighbourhoods, and cases that name them.":
  "Traga um mapa dos bairros, e casos que os indiquem."
"Bring cases by neighbourhood, such as a SINAN list with NM_BAIRRO.":
  "Traga casos por bairro, como uma lista do SINAN com NM_BAIRRO."
"This needs the rest of the season, above.": "Isto depende da projeção da temporada, acima."
"Highest risk in the coming weeks: {regions}.": "Maior risco nas próximas semanas: {regions}."
"Cases in the last {weeks} weeks": "Casos nas últimas {weeks} semanas"
"Add `plans` to the scenario, to compare them.": "Inclua `plans` no cenário, para compará-los."
"The plans could not be run: {why}": "Não foi possível simular os planos: {why}"
"The plans in full": "Os planos em detalhe"
"This is the first bulletin here. Use the same folder next week.":
  "Este é o primeiro boletim. Use a mesma pasta na próxima semana."
"On {date} the level was {level}, with {n} cases in two weeks.":
  "Em {date} o nível era {level}, com {n} casos em duas semanas."
"No forecast can be checked yet.": "Ainda não há previsão a conferir."
"Earlier forecasts held in {inside} of {n}.": "Previsões anteriores: {inside} acertos em {n}."
"A forecast held if what came lies in its 90% interval, as about nine in ten should. Of an incomplete week, what came is the nowcast.":
  "Uma previsão acerta se o ocorrido fica em seu intervalo de 90%, o que deve valer para cerca de nove em dez. Numa semana incompleta, o ocorrido é a estimativa corrigida pelo atraso."
"Forecast on": "Prevista em"
"Came": "Ocorrido"
"Held": "Acertou"
"yes": "sim"
"no": "não"
"Weekly bulletins": "Boletins semanais"
"Town": "Município"
"Level before": "Nível anterior"
"Cases in two weeks": "Casos em duas semanas"
"Chance of a rise": "Chance de alta"
"Problems": "Problemas"
"From the highest level and incidence down. The levels are this program's own, not the Ministry's: each town's bulletin states the rule.":
  "Em ordem de nível e de incidência. Os níveis são deste programa, e não do Ministério: o boletim de cada município traz a regra."
"{n} town(s) had a problem: see the end of this page.":
  "{n} município(s) com problema: veja o fim desta página."
"An epidemic followed {share:.0%} of such weeks.":
  "Houve epidemia após {share:.0%} das semanas assim."
"Any other week.": "Qualquer outra semana."
"At least {cases} cases, and {incidence} per 100,000.":
  "Ao menos {cases} casos, e {incidence} por 100.000."
"At least {cases} cases, and {incidence} per 100,000, or {with_a_sign} with a sign.":
  "Ao menos {cases} casos, e {incidence} por 100.000, ou {with_a_sign} com sinal."
"In the model: {verdict}": "No modelo: {verdict}"
"The case file ends on {date}, so this is no bulletin of today. Bring a newer file.":
  "O arquivo de casos termina em {date}, e este não é um boletim de hoje. Traga um arquivo mais recente."
"Rising: {chance} chance.": "Em alta: {chance} de chance."
"Falling: {chance} chance.": "Em queda: {chance} de chance."
"No clear trend: {chance} chance of a rise.": "Sem tendência clara: {chance} de chance de alta."
"Find a town": "Buscar um município"
"The rest of the season needs more weeks of cases to go by.":
  "Projetar o resto da temporada exige mais semanas de casos."
"Too few of the cases' names match the map. See the fit's notes.":
  "Poucos nomes dos casos correspondem ao mapa. Veja as notas do ajuste."
"A scenario of another town reads these same cases. Give each town its own file, or state its `place` under `cases`.":
  "Um cenário de outro município lê estes mesmos casos. Dê a cada município seu arquivo, ou indique seu `place` em `cases`."
"The cases end on {date}. Later days are estimated from the trend. Bring a newer file.":
  "Os casos terminam em {date}. Os dias seguintes são estimados pela tendência. Traga um arquivo mais novo."
"The level is the highest that the last two weeks reach, with the nowcast for incomplete ones. Its least number of cases must also be known in the last weeks, and not only estimated. A sign is being above the third quartile, or rising over the two weeks before with a chance of {likely:.0%} or more. An epidemic followed if the next {weeks} weeks had {n} cases per 100,000, in Brazil's towns of over 20,000 people from 2018 to 2024.":
  "O nível é o mais alto que as duas últimas semanas atingem, com a estimativa para as incompletas. Seu número mínimo de casos também precisa ser conhecido nas últimas semanas, e não só estimado. Um sinal é estar acima do terceiro quartil, ou subir em relação às duas semanas anteriores com chance de {likely:.0%} ou mais. Houve epidemia se as {weeks} semanas seguintes tiveram {n} casos por 100.000, nos municípios brasileiros com mais de 20.000 habitantes, de 2018 a 2024."
"The control diagram sets each epidemiological week against the same week of the last {years} years.":
  "O diagrama de controle compara cada semana epidemiológica com a mesma semana dos últimos {years} anos."
"The level is this program's own, not the Ministry's, and was set for dengue.":
  "O nível é deste programa, não do Ministério, e foi definido para a dengue."
"These cases are of {disease}. The forecast learned from dengue, and the model has dengue's rates.":
  "Estes casos são de {disease}. A previsão aprendeu com a dengue, e o modelo tem as taxas da dengue."
"{counted}: bulletin of week {week} of {year}, as of {date}.":
  "{counted}: boletim da semana {week} de {year}, em {date}."
"Only {n} recent case(s) are known, too few for a higher level.":
  "Só há {n} caso(s) recente(s) conhecido(s), pouco para um nível mais alto."
"The quartiles are the second lowest and the second highest of them, so one past epidemic does not move them far.":
  "Os quartis são o segundo menor e o segundo maior valor, de modo que uma epidemia passada pouco os desloca."
"With so few years the quartiles are rough. They lie halfway from the median to each end, and the third is held near twice the median, so that one past epidemic does not hide the next.":
  "Com tão poucos anos, os quartis são aproximados. Ficam a meio caminho entre a mediana e cada extremo, e o terceiro é limitado a cerca do dobro da mediana, para que uma epidemia passada não esconda a próxima."
"The model follows this season's cases poorly, so it gives no total.":
  "O modelo acompanha mal os casos desta temporada, e por isso não dá um total."
"The data end on {date}.": "Os dados terminam em {date}."
"Brackets hold 90% intervals.": "Entre parênteses, intervalos de 90%."
"{so_far} cases not yet discarded this week; {n} should remain in the end.":
  "{so_far} casos ainda não descartados nesta semana; ao final devem restar {n}."
"Open cases will partly be discarded, so it can lie below the count.":
  "Parte dos casos em aberto será descartada, e por isso ela pode ficar abaixo da contagem."
"If a column has the wrong role, state the right one with --column ROLE=NAME.":
  "Se uma coluna tiver o papel errado, indique o certo com --column PAPEL=NOME."
"How the case files were read": "Como os arquivos de casos foram lidos"
"Columns of {file}": "Colunas de {file}"
"Rows of {file}": "Linhas de {file}"
"Data until": "Dados até"
"Disease": "Doença"
"{disease}, probable cases": "{disease}, casos prováveis"
"The traps could not be read: {why}": "Não foi possível ler as armadilhas: {why}"
"The evaluation failed: {why}": "A avaliação falhou: {why}"
"What do the traps say?": "O que dizem as armadilhas?"
"What did past measures achieve?": "O que as medidas passadas conseguiram?"
"By the cases": "Pelos casos"
"By the traps": "Pelas armadilhas"
"The map above shows each index too: choose it from its list.":
  "O mapa acima também mostra cada índice: escolha-o na lista."
"How the trap files were read": "Como os arquivos de armadilhas foram lidos"
"The evaluation in full": "A avaliação completa"
"No trap had been examined by this day.": "Nenhuma armadilha tinha sido examinada até este dia."
