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
"No count of this week yet; it should come to {n}.":
  "Ainda não há contagem desta semana, que deve chegar a {n}."
"A trend needs the counts of four weeks in a row.":
  "A tendência exige as contagens de quatro semanas seguidas."
"The rule of the level": "A regra do nível"
"Level": "Nível"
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
"This needs the rest of the season, above.": "Isto depende da projeção da temporada, acima."
"Cases in the last {weeks} weeks": "Casos nas últimas {weeks} semanas"
"Add `plans` to the scenario, to compare them.": "Inclua `plans` no cenário, para compará-los."
"The plans could not be run: {why}": "Não foi possível simular os planos: {why}"
"The plans in full": "Os planos em detalhe"
"No forecast can be checked yet.": "Ainda não há previsão a conferir."
"Earlier forecasts held in {inside} of {n}.": "Acertos das previsões anteriores: {inside} de {n}."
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
"Chance of a rise": "Chance de alta"
"From the highest level and incidence down. The levels are this program's own, not the Ministry's: each town's bulletin states the rule.":
  "Em ordem de nível e de incidência. Os níveis são deste programa, e não do Ministério: o boletim de cada município traz a regra."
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
"{counted}: bulletin of week {week} of {year}, as of {date}.":
  "{counted}: boletim da semana {week} de {year}, em {date}."
"The quartiles are the second lowest and the second highest of them, so one past epidemic does not move them far.":
  "Os quartis são o segundo menor e o segundo maior valor, de modo que uma epidemia passada pouco os desloca."
"With so few years the quartiles are rough. They lie halfway from the median to each end, and the third is held near twice the median, so that one past epidemic does not hide the next.":
  "Com tão poucos anos, os quartis são aproximados. Ficam a meio caminho entre a mediana e cada extremo, e o terceiro é limitado a cerca do dobro da mediana, para que uma epidemia passada não esconda a próxima."
"The model follows this season's cases poorly, so it gives no total.":
  "O modelo acompanha mal os casos desta temporada, e por isso não dá um total."
"The data end on {date}.": "Os dados terminam em {date}."
"Brackets hold 90% intervals.": "Entre parênteses, intervalos de 90%."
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
"How the trap files were read": "Como os arquivos de armadilhas foram lidos"
"The evaluation in full": "A avaliação completa"
"No trap had been examined by this day.": "Nenhuma armadilha tinha sido examinada até este dia."
"1 case": "1 caso"
"All towns": "Todos os municípios"
"Bring cases that name their neighbourhoods.": "Traga casos que indiquem o bairro."
"By health district": "Por distrito sanitário"
"Cases expected in the next {weeks} weeks": "Casos esperados nas próximas {weeks} semanas"
"Cases expected in {weeks} weeks, per 100,000 residents":
  "Casos esperados em {weeks} semanas, por 100.000 habitantes"
"Cases within a crew's day": "Casos ao alcance de um dia de equipe"
"Counted in two weeks": "Contados em duas semanas"
"Estimated for two weeks: {n}, {rate} per 100,000.":
  "Estimativa para duas semanas: {n}, {rate} por 100.000."
"Estimated in two weeks": "Estimados em duas semanas"
"Estimated, and then forecast": "Estimativa, e depois previsão"
"Health district": "Distrito sanitário"
"Health region": "Região de saúde"
"Highest level of any disease": "Maior nível entre as doenças"
"In alert or epidemic": "Em alerta ou epidemia"
"Ministry's stage": "Estágio do Ministério"
"No bulletin": "Sem boletim"
"No case is known in the last {weeks} weeks.": "Não há caso conhecido nas últimas {weeks} semanas."
"No plans were given to compare.": "Não foram informados planos a comparar."
"Not known": "Ignorado"
"Not yet discarded this week: {so_far}. In the end, {n} should remain.":
  "Ainda sem descarte nesta semana: {so_far}. Estimativa ao final: {n}."
"Notes for the analyst": "Notas para o analista"
"On {date} the level was {level}. Its two weeks were put at {cases}, and now at {n}.":
  "Em {date} o nível era {level}. Suas duas semanas eram estimadas em {cases}, e agora em {n}."
"Past cases are counted by the list's own districts. For the expected ones, each region lies in the district that most of its cases give.":
  "Os casos passados são contados pelos distritos da própria lista. Para os esperados, cada região fica no distrito que a maioria de seus casos indica."
"Recommendations": "Recomendações"
"Regions are ranked by a cautious estimate of the coming cases among the homes that one crew covers in a day. That day is assumed to be {premises} premises, or {residents} residents. A smaller region offers no more than its own few cases, and an uncertain one is marked down. Past cases are as counted so far.":
  "As regiões são ordenadas por uma estimativa cautelosa dos próximos casos nos domicílios que uma equipe cobre em um dia. Supõe-se que esse dia tenha {premises} imóveis, ou {residents} moradores. Uma região menor não oferece mais que seus poucos casos, e uma região incerta perde posições. Os casos passados são os contados até agora."
"Reported cases averted, as the model estimates them. The same crews act on every disease, so a plan is paid for once. A vaccine counts against dengue alone.":
  "Casos notificados evitados, segundo o modelo. As mesmas equipes agem sobre todas as doenças, e por isso um plano é pago uma só vez. A vacina só conta contra a dengue."
"The evaluation failed.": "A avaliação falhou."
"The fit failed, so the rest of the season is not estimated.":
  "O ajuste falhou, e por isso o resto da temporada não foi estimado."
"The last weeks are taken as whole, though cases may still be coming in.":
  "As últimas semanas são tomadas como completas, mas ainda podem chegar casos."
"The last weeks show only {cases}, too few for a higher level.":
  "As últimas semanas mostram só {cases}, pouco para um nível mais alto."
"The levels are this program's own, not the Ministry's, and were set for dengue.":
  "Os níveis são deste programa, não do Ministério, e foram definidos para a dengue."
"The model has this disease's own incubation and infectious periods. Its other rates are dengue's, and a vaccine prevents none of these cases.":
  "O modelo tem os períodos de incubação e de transmissão desta doença. As demais taxas são as da dengue, e a vacina não evita nenhum destes casos."
"The plans could not be run.": "Não foi possível simular os planos."
"The total is of {n} of the {towns} towns, with {residents} people. An estimate is the sum of the towns' medians, so it has no interval: each town's bulletin has its own.":
  "O total é de {n} dos {towns} municípios, com {residents} habitantes. Uma estimativa é a soma das medianas dos municípios, e por isso não tem intervalo: o boletim de cada um traz o seu."
"The towns": "Os municípios"
"The traps could not be read.": "Não foi possível ler as armadilhas."
"These cases are of {disease}, and the forecast's networks learned from dengue.":
  "Estes casos são de {disease}, e as redes da previsão aprenderam com a dengue."
"These cases may be those of another town.": "Estes casos podem ser de outro município."
"This is the first bulletin, so there is none to compare with.":
  "Este é o primeiro boletim, e não há outro com que compará-lo."
"Too few cases are expected to single out any region.":
  "Esperam-se poucos casos para destacar alguma região."
"Too few of the cases' neighbourhoods match the map.":
  "Poucos bairros dos casos correspondem ao mapa."
"Towns": "Municípios"
"Towns with a warning or a fault: {n}. The notes for the analyst say which.":
  "Municípios com aviso ou falha: {n}. As notas para o analista dizem quais."
"Up to {date}, {n} more are expected in all. Chance that the peak has passed: {chance}.":
  "Até {date}, esperam-se mais {n} ao todo. Chance de o pico ter passado: {chance}."
"Weekly cases expected in {weeks} weeks": "Casos semanais esperados em {weeks} semanas"
"Weekly cases expected in {weeks} weeks: {n}.": "Casos semanais esperados em {weeks} semanas: {n}."
"What would help, against all?": "O que ajudaria, contra todas?"
"Where a crew's day reaches the most cases: {regions}.":
  "Onde um dia de equipe alcança mais casos: {regions}."
"Where, for all diseases?": "Onde, para todas as doenças?"
"Within a crew's day": "Ao alcance de um dia de equipe"
"[The department writes its recommendations here.]":
  "[A secretaria escreve aqui suas recomendações.]"
"counted in two weeks": "contados em duas semanas"
"estimated in two weeks": "estimados em duas semanas"
"estimated per 100,000 residents": "estimados por 100.000 habitantes"
"{cases} in two weeks, {rate} per 100,000.": "{cases} em duas semanas, {rate} por 100.000."
"{cases} so far in two weeks; estimated in the end: {n}, {rate} per 100,000.":
  "{cases} até agora em duas semanas; estimativa final: {n}, {rate} por 100.000."
"{cases} this week.": "{cases} nesta semana."
"{disease} has no figures this week. The notes for the analyst say why.":
  "{disease} não tem números nesta semana. As notas para o analista dizem por quê."
"{disease}: all towns together": "{disease}: todos os municípios juntos"
"{n} cases": "{n} casos"
"{so_far} so far this week; it should come to {n}.":
  "{so_far} até agora nesta semana, que deve chegar a {n}."
"In the model, {plan} averts the most cases of these diseases together, of the plans that have the crews they need. Each disease's section says how sure that is.":
  "No modelo, {plan} é o que mais evita casos dessas doenças somadas, entre os planos que têm as equipes necessárias. A seção de cada doença diz com que segurança."
"No plan has the crews that it needs, so these figures are only ceilings.":
  "Nenhum plano tem as equipes necessárias, e por isso estes números são apenas tetos."
"{plan} (a ceiling)": "{plan} (um teto)"
