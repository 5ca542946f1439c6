# Measures, their methods, and what a verdict on them rests on.
"Spraying that kills {share} of adult mosquitoes, with an effect that halves in {days} days.":
  "Nebulização que mata {share} dos mosquitos adultos, com efeito que cai à metade em {days} dias."
"Larvicide that adds {rate} to the daily death rate in the water.":
  "Larvicida que soma {rate} à taxa diária de mortalidade na água."
"A source of {n} adult mosquitoes per km² a day.":
  "Uma fonte de {n} mosquitos adultos por km² por dia."
"Traps that add {rate} to the daily death rate of adults.":
  "Armadilhas que somam {rate} à taxa diária de mortalidade dos adultos."
"Release of {n} females with Wolbachia for each resident.":
  "Liberação de {n} fêmeas com Wolbachia por morador."
"Outdoor ULV spraying": "Nebulização UBV nas ruas (fumacê)"
"Indoor ULV spraying": "Nebulização UBV intradomiciliar"
"Community clean-up": "Mutirão comunitário de limpeza"
"Pyriproxyfen stations": "Estações disseminadoras de piriproxifeno"
? "In Iquitos six weekly rounds cut the adults by 60% to 83%, and they were back within a month (Gunning et al. 2018, doi:10.1371/journal.pntd.0006378)."
: "Em Iquitos, seis ciclos semanais reduziram os adultos em 60% a 83%, e eles voltaram em até um mês (Gunning et al. 2018, doi:10.1371/journal.pntd.0006378)."
"In Belo Horizonte they cut the cases by 29% (doi:10.1016/S1473-3099(24)00492-4).":
  "Em Belo Horizonte, reduziram os casos em 29% (doi:10.1016/S1473-3099(24)00492-4)."
? "Over three years it cut disease by 54% in the never infected, and by 65% in the rest (Rivera et al., doi:10.1093/cid/ciab864). It showed no effect against DENV-3 in the never infected."
: "Em três anos, reduziu a doença em 54% nos nunca infectados e em 65% nos demais (Rivera et al., doi:10.1093/cid/ciab864). Não mostrou efeito contra o DENV-3 nos nunca infectados."
"Over two years in Brazil it cut disease by 80% (Kallás et al. 2024).":
  "Em dois anos, no Brasil, reduziu a doença em 80% (Kallás et al. 2024)."
"The scenario states its own {keys}.": "O cenário define por conta própria: {keys}."
"Vaccination of {share} of the unvaccinated a day.": "Vacinação de {share} dos não vacinados por dia."
"The immune get doses too.": "Os imunes também recebem doses."
"Only the susceptible get doses, which would take a blood test.":
  "Só os suscetíveis recebem doses, o que exigiria um exame de sangue."
"Each person takes {n} doses.": "Cada pessoa toma {n} doses."
"Its efficacy is {share}.": "A eficácia é de {share}."
"It protects from {days} days after the first dose.": "Protege a partir de {days} dias após a primeira dose."
"{unused:,.0f} of {doses:,.0f} doses went unused: everyone had theirs.":
  "{unused:,.0f} de {doses:,.0f} doses ficaram sem uso: todos já tinham tomado as suas."
? "It cut the cases by 77% in Yogyakarta (Utarini et al. 2021), by 69% in Niterói (Pinto et al. 2021), and by 38% in Rio de Janeiro, where it took only in part (Ribeiro dos Santos et al. 2022). They set `blocking` and its range."
: "Reduziu os casos em 77% em Yogyakarta (Utarini et al. 2021), em 69% em Niterói (Pinto et al. 2021) e em 38% no Rio de Janeiro, onde se fixou só em parte (Ribeiro dos Santos et al. 2022). Esses estudos definem `blocking` e sua faixa."
"transmission in the weeks to come": "transmissão nas próximas semanas"
"strength of {method} (`{key}`)": "intensidade de {method} (`{key}`)"
"stated range of `{key}`": "faixa declarada de `{key}`"
"{rank}. {unknown}, with {share:.0%} of the uncertainty: {way}.":
  "{rank}. {unknown}, com {share:.0%} da incerteza: {way}."
"the higher, the less is averted": "quanto maior, menos se evita"
"the higher, the more is averted": "quanto maior, mais se evita"
"the higher, the better for {plan}": "quanto maior, melhor para {plan}"
"What most decides the plan's value:": "O que mais decide o valor do plano:"
"What most decides between {one} and {other}:": "O que mais decide entre {one} e {other}:"
? "The leading plans cannot be told apart: {plans}. The first beats each of the others in fewer than 9 draws in 10."
: "Não é possível distinguir os melhores planos: {plans}. O primeiro supera cada um dos outros em menos de 9 de cada 10 amostras."
"These are taken as known, and other values could turn the verdict: {names}.":
  "Estes valores são tidos como conhecidos, e outros poderiam mudar a conclusão: {names}."
"A strength with no range is taken as known. A `method` gives it one.":
  "Uma intensidade sem faixa é tida como conhecida. Um `method` lhe dá uma."
"each strength that has a range": "cada intensidade que tem faixa"
"Held fixed": "Mantido fixo"
"What this rests on": "Em que isto se apoia"
? "A method's strengths are those that give what its trial found, and brackets hold 90% ranges. This town's cases cannot confirm them."
: "As intensidades de um método são as que reproduzem o seu estudo de campo, e os parênteses trazem faixas de 90%. Os casos desta cidade não as confirmam."
? "Each figure is a median over the draws, with a 90% interval. With no fit, the draws take the scenario's own R0 as known."
: "Cada valor é uma mediana das amostras, com intervalo de 90%. Sem ajuste, as amostras tomam como conhecido o R0 do próprio cenário."
