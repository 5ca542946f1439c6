# Portuguese for comparisons and placings. Model-translated.
"Share": "Proporção"
"Doing nothing": "Não fazer nada"
"Every plan ran under the same {n} draws, which set {names}.":
  "Todos os planos usaram os mesmos {n} sorteios, que definem {names}."
"The interventions": "As intervenções"
"Plan": "Plano"
"Infections averted, per 1,000 residents": "Infecções evitadas, por 1.000 moradores"
"Each figure is a median over the fit's draws, with a 90% interval. So columns need not add up, nor match the run at the best fit.":
  "Cada valor é uma mediana das amostras do ajuste, com intervalo de 90%. Por isso as colunas podem não fechar, nem coincidir com a simulação do melhor ajuste."
"Reported cases averted": "Casos notificados evitados"
"Doses": "Doses"
"Averted a dose": "Evitadas por dose"
"infected if nothing is done": "infectados se nada for feito"
"The plans": "Os planos"
"Where each plan helps": "Onde cada plano ajuda"
"Infections averted": "Infecções evitadas"
"No plan averts any infection. Check their dates, places and strengths.":
  "Nenhum plano evita infecções. Confira datas, locais e intensidades."
"reported cases if nothing is done": "casos notificados se nada for feito"
"{what} if nothing is done": "{what} se nada for feito"
"In every run": "Em todas as simulações"
"The best plans are shown. comparison_regions.csv has them all.":
  "Aparecem os melhores planos. comparison_regions.csv traz todos."
"What was assumed": "O que foi suposto"
"These strengths are the scenario's own. The cases cannot confirm them.":
  "Estas intensidades são as do cenário. Os casos não podem confirmá-las."
"Averted by {plan}": "Evitados por {plan}"
"The search found nothing better than a rule of thumb, which is given.":
  "A busca não achou nada melhor que uma regra prática, que é a apresentada."
"The plan's measures that state no cost count as free.":
  "As medidas do plano sem custo informado contam como gratuitas."
"Cost": "Custo"
"Cost for each case averted": "Custo por caso evitado"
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
"The placing was chosen on {choosing} of the draws, and scored on {scoring} others. Figures are means, with 90% intervals.":
  "A distribuição foi escolhida com {choosing} amostras, e avaliada com outras {scoring}. Os valores são médias, com intervalos de 90%."
"of the {n} regions are treated": "das {n} regiões são tratadas"
"spent, of a budget of {budget}": "gastos, de um orçamento de {budget}"
"A budget of zero treats no region, and averts nothing.":
  "Um orçamento de zero não trata nenhuma região e nada evita."
"The plan averts nothing anywhere. Check its dates, places and strengths.":
  "O plano nada evita em lugar algum. Confira suas datas, locais e intensidades."
"Averted in all, for each 1,000 spent": "Evitados ao todo, por 1.000 gastos"
"The placing's gain": "Ganho da distribuição"
"Coverage, %": "Cobertura, %"
"Against the rules of thumb": "Diante das regras práticas"
"What another budget would do": "O que outro orçamento faria"
"Other budgets are estimates: the ranked list is cut short or carried on, not searched anew.":
  "Os outros orçamentos são estimativas: a lista ordenada é cortada ou continuada, sem nova busca."
"Where to go": "Aonde ir"
"for each one averted": "por caso evitado"
"Coverage scales these strengths and their cost.":
  "A cobertura multiplica estas intensidades e seu custo."
"Nothing in this scenario tells the regions apart. Fit it to cases by region first.":
  "Nada neste cenário diferencia as regiões. Ajuste-o antes a casos por região."
"The fit stands on what was known on {date}.": "O ajuste usa o que se sabia em {date}."
"Too few cases for a verdict: the fit rests on {n:,.0f}, and needs {fewest}. These figures show the model's assumptions, not this town's epidemic.":
  "Poucos casos para uma conclusão: o ajuste se apoia em {n:,.0f}, e precisa de {fewest}. Estes valores mostram as suposições do modelo, não a epidemia deste município."
"{plans}: a measure starts before {date}, the day that the fit stands on. So its figures count cases that it is too late to avert.":
  "{plans}: uma medida começa antes de {date}, a data de referência do ajuste. Por isso seus valores incluem casos que já não podem ser evitados."
"To plan ahead, set its `start` to that day or later.":
  "Para planejar o que vem, ponha seu `start` nesse dia ou depois."
"The run has no weeks to come. To plan ahead, raise time.days and fit again.":
  "A simulação não tem semanas futuras. Para planejar o que vem, aumente time.days e refaça o ajuste."
"The rules rank by the cases reported up to {date}.":
  "As regras práticas ordenam pelos casos notificados até {date}."
"This fit holds no reported cases by region, so the rules rank by the model's own, up to {date}.":
  "Este ajuste não guarda casos notificados por região, então as regras práticas ordenam pelos do modelo, até {date}."
"With no reported cases to go by, the rules rank by the whole run's infections, which nobody would know in advance.":
  "Sem casos notificados, as regras práticas ordenam pelas infecções de toda a simulação, que ninguém saberia de antemão."
"The fit had too few cases by region to tell the regions apart. The placing rests on the scenario's assumptions.":
  "O ajuste teve poucos casos por região para diferenciá-las. A distribuição se apoia nas suposições do cenário."
"Highest incidence in the last four weeks first":
  "Maior incidência nas últimas quatro semanas primeiro"
"People reached": "Pessoas alcançadas"
"people reached, of a budget of {budget} people": "pessoas alcançadas, de um orçamento de {budget} pessoas"
"people reached for each one averted": "pessoas alcançadas por caso evitado"
"The budget covers the whole plan, which reaches {n} people.":
  "O orçamento cobre o plano inteiro, que alcança {n} pessoas."
"The cases are too few to say that this placing beats any other.":
  "Os casos são poucos para dizer que esta distribuição supera qualquer outra."
"A rule of thumb is as good as this placing: {rule}.":
  "Uma regra prática é tão boa quanto esta distribuição: {rule}."
"A rule of thumb may be as good as this placing: {rule}.":
  "Uma regra prática pode ser tão boa quanto esta distribuição: {rule}."
"The placing's gain over it, {n}, is too uncertain to count on.":
  "O ganho da distribuição sobre ela, {n}, é incerto demais para se contar com ele."
"The placing averts {n} more than the best rule of thumb, {rule}: a gain of {share}.":
  "A distribuição escolhida evita {n} a mais que a melhor regra prática, {rule}: um ganho de {share}."
"That is the model's own estimate. The weeks to come may not bear it out.":
  "Essa é a estimativa do próprio modelo. As próximas semanas podem não confirmá-la."
"Averted in all, for each 1,000 reached": "Evitados ao todo, por 1.000 alcançados"
"With the same budget": "Com o mesmo orçamento"
"Coverage scales these strengths. The plan states no cost, so the budget is people reached.":
  "A cobertura multiplica estas intensidades. O plano não informa custo, então o orçamento é em pessoas alcançadas."
"On the map": "No mapa"
"The regions to add next, in order": "As próximas regiões a incluir, em ordem"
"Reported cases to come": "Casos notificados por vir"
"The cases are too few to rank the plans, or to say what they would avert.":
  "Os casos são poucos para ordenar os planos, ou para dizer o que evitariam."
"reported cases still to come if nothing is done":
  "casos notificados ainda por vir se nada for feito"
"Coverage is the share of a region that the teams reach. A list's last column is what the whole town would lose without a region, or gain with it.":
  "Cobertura é a parte de uma região que as equipes alcançam. A última coluna de uma lista é o que o município todo perderia sem a região, ou ganharia com ela."
"The search found nothing better, so the list is a rule's: {rule}.":
  "A busca não achou nada melhor, e por isso a lista é a de uma regra: {rule}."
"breeding sites that no measure reaches": "criadouros que nenhuma medida alcança"
"share of the biting hours spent on trips": "fração das horas de picada passada fora de casa"
"premises that a crew treats in a day (`{key}`)": "imóveis que uma equipe trata por dia (`{key}`)"
"whether an effect on mosquitoes reaches the cases ({what})":
  "se o efeito sobre os mosquitos chega aos casos ({what})"
"how long the work lasts (`{key}`)": "quanto dura o efeito do trabalho (`{key}`)"
"Every mosquito is taken to be within a measure's reach, which overstates its effect. State `sheltered`, and if there is a fit, fit again.":
  "Supõe-se que todo mosquito está ao alcance de uma medida, o que exagera seu efeito. Informe `sheltered` e, se houver um ajuste, ajuste de novo."
"a measure with no method": "uma medida sem método"
"A plan that was dated in the past is moved to start the day after this bulletin.":
  "Um plano com data no passado é movido para começar no dia seguinte a este boletim."
"Uncertain": "Incerto"
"What remains under each plan": "O que resta com cada plano"
"Crews: {n:,}, each treating {output} premises a day, on {days} days a week.":
  "Equipes: {n:,}, cada uma tratando {output} imóveis por dia, em {days} dias por semana."
"a visit to a premises": "por visita a um imóvel"
"a crew-day": "por dia de equipe"
"Crews treat {metres:,.0f} m about each case, once, when it is reported {days} days after its onset. The model gives no credit for cases that cluster within a region.":
  "As equipes tratam {metres:,.0f} m ao redor de cada caso, uma vez, quando ele é notificado, {days} dias após o início dos sintomas. O modelo não dá crédito pela concentração de casos dentro de uma região."
"They go first where most cases are expected for each resident.":
  "Elas vão primeiro aonde se esperam mais casos por morador."
"They go first where recent cases were most for each resident.":
  "Elas vão primeiro aonde houve mais casos recentes por morador."
"They go in this order: {regions}.": "Elas seguem esta ordem: {regions}."
"It has no crews, so nothing limits how fast it is done.":
  "Não há equipes, então nada limita a rapidez do trabalho."
"That output is assumed.": "Esse rendimento é uma suposição."
"Half of a visit's effect is assumed to be gone in {days} days.":
  "Supõe-se que metade do efeito de uma visita se perde em {days} dias."
"Spraying of walls that adds {rate} to the daily death rate of adults, with an effect that halves in {days} days.":
  "Borrifação de paredes que soma {rate} à mortalidade diária dos adultos, com um efeito que cai à metade em {days} dias."
"In Porto Alegre a round killed about 40% of the adults (Marini et al. 2019, doi:10.1371/journal.pcbi.1006831). The range is an assumption. No randomised trial has measured its effect on dengue (Bowman et al. 2016).":
  "Em Porto Alegre, uma aplicação matou cerca de 40% dos adultos (Marini et al. 2019, doi:10.1371/journal.pcbi.1006831). A faixa é uma suposição. Nenhum ensaio randomizado mediu seu efeito sobre a dengue (Bowman et al. 2016)."
"In Mérida it cut the adults indoors by 59%. Children's disease fell by 4%, with an interval from a rise of 28% to a fall of 27% (Dean et al. 2025).":
  "Em Mérida, reduziu em 59% os adultos dentro das casas. A doença em crianças caiu 4%, com um intervalo que vai de uma alta de 28% a uma queda de 27% (Dean et al. 2025)."
"In Nicaragua and Mexico it cut the pupae by 52% (Andersson et al. 2015, doi:10.1136/bmj.h3267). Children's infections there fell by 30%.":
  "Na Nicarágua e no México, reduziu as pupas em 52% (Andersson et al. 2015, doi:10.1136/bmj.h3267). As infecções em crianças caíram 30%."
"These are the model's estimates. The direct effect is the share of cases averted in the treated places, with no knock-on: that is what a trial can check. The town's share adds the cases that those would have caused, and no trial has measured that.":
  "Estas são estimativas do modelo. O efeito direto é a fração dos casos evitada nos locais tratados, sem efeito em cadeia: é o que um ensaio pode verificar. A fração do município soma os casos que aqueles teriam causado, e nenhum ensaio mediu isso."
"Ceiling (needs {n})": "Teto (exige {n})"
"Share averted in the town": "Fração evitada no município"
"Evidence": "Evidência"
"Direct effect, where it acts": "Efeito direto, onde atua"
"Crews": "Equipes"
"The premises in each region are estimates, at the middle of a crew's daily output. rounds.csv has each day.":
  "Os imóveis de cada região são estimativas, com o rendimento diário médio de uma equipe. rounds.csv traz cada dia."
"The crews make {visits} visits, and reach all {premises} premises.":
  "As equipes fazem {visits} visitas e alcançam todos os {premises} imóveis."
"The crews make {visits} visits, and reach {share} of the {premises} premises.":
  "As equipes fazem {visits} visitas e alcançam {share} dos {premises} imóveis."
"Working days for a whole round: {n}.": "Dias úteis para um ciclo completo: {n}."
"Week of {date}: {n:,.0f} premises": "Semana de {date}: {n:,.0f} imóveis"
"Who goes where": "Quem vai aonde"
"of the cases are averted": "dos casos são evitados"
"The plan has no crews, so its figures are a ceiling. It would take {n}.":
  "O plano não tem equipes, então seus números são um teto. Ele exigiria {n}."
"of the cases to come are averted": "dos casos por vir são evitados"
"{share} of the infections{interval}, or about {n}":
  "{share} das infecções{interval}, ou cerca de {n}"
"{plan}, which no trial has shown to prevent cases":
  "{plan}, sem ensaio que mostre que evita casos"
"No trial has shown that {plan} prevents cases: it may avert none.":
  "Nenhum ensaio mostrou que {plan} evita casos: pode não evitar nenhum."
"{share} of the reported cases to come{interval}, or about {n}":
  "{share} dos casos notificados por vir{interval}, ou cerca de {n}"
"{share} of the reported cases{interval}, or about {n}":
  "{share} dos casos notificados{interval}, ou cerca de {n}"
"With no crews, these are only ceilings: {plans}.": "Sem equipes, estes são apenas tetos: {plans}."
"averted by the past measures: assumed, not measured":
  "evitados pelas medidas passadas: suposto, não medido"
"for each one averted, at the best value: {plan}":
  "por caso evitado, no melhor custo-benefício: {plan}"
"No trial": "Nenhum ensaio"
"A trial on mosquitoes only": "Ensaio só com mosquitos"
"A trial on cases found no clear effect": "Ensaio com casos, sem efeito claro"
"A trial on cases": "Ensaio com casos"
"{n} hospital stays": "{n} internações"
"If the past measures had the strengths that are assumed, they averted {effect}. That figure is assumed, not measured: `msirv evaluate` answers from the counts.":
  "Se as medidas passadas tiveram a força que se supõe, evitaram {effect}. Esse número é suposto, não medido: `msirv evaluate` responde a partir das contagens."
"Its effect cannot be told apart from that of: {plans}.":
  "Seu efeito não se distingue do de: {plans}."
"The best value for money is {plan}, at {cost} a stay averted.":
  "O melhor custo-benefício é de {plan}, a {cost} por internação evitada."
"The best value for money is {plan}, at {cost} a case averted.":
  "O melhor custo-benefício é de {plan}, a {cost} por caso evitado."
"Its value cannot be told apart from that of: {plans}.":
  "Seu custo-benefício não se distingue do de: {plans}."
"No plan with crews averts any infection. Check their dates and places.":
  "Nenhum plano com equipes evita infecção alguma. Confira suas datas e locais."
"averted at most, with no limit on crews: {plan}":
  "evitados no máximo, sem limite de equipes: {plan}"
"averted by the plan of largest effect: {plan}": "evitados pelo plano de maior efeito: {plan}"
"No plan has crews, so none is recommended.":
  "Nenhum plano tem equipes, então nenhum é recomendado."
"As a ceiling, {plan} averts most: {effect}.": "Como teto, {plan} evita mais: {effect}."
"{plan} averts most: {effect}.": "{plan} evita mais: {effect}."
"{plan} averts {effect}.": "{plan} evita {effect}."
"Indoor residual spraying": "Borrifação residual intradomiciliar"
"Case blocking": "Bloqueio de casos"
"No trial has measured it. It is taken to kill as outdoor spraying did in Porto Alegre (Marini et al. 2019).":
  "Nenhum ensaio o mediu. Supõe-se que mata como a nebulização nas ruas de Porto Alegre (Marini et al. 2019)."
"It beats {plan} in {share:.0%} of the fit's draws.":
  "Supera {plan} em {share:.0%} das amostras do ajuste."
"It beats {plan} in {share:.0%} of the draws.": "Supera {plan} em {share:.0%} das amostras."
"`msirv target` chooses their calendar. Elsewhere they go by the expected cases.":
  "`msirv target` escolhe o calendário delas. Fora dele, elas seguem os casos esperados."
"They follow a calendar.": "Elas seguem um calendário."
"Week of {date}, with the crews in each region": "Semana de {date}, com as equipes em cada região"
"Rounds that begin where most cases are expected": "Ciclos que começam onde se esperam mais casos"
"Rounds that begin where recent cases were most":
  "Ciclos que começam onde houve mais casos recentes"
"With the same crews": "Com as mesmas equipes"
"Visits": "Visitas"
