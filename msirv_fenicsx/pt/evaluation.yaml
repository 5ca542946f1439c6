# What past measures achieved, and the table of work done.
"with no premises treated": "sem imóveis tratados"
"it has no column of premises, so each row counts as work done.":
  "ele não tem coluna de imóveis, então cada linha conta como trabalho feito."
"'{name}' is taken for {region}.": "'{name}' é tomado como {region}."
"The weeks from {date} are left out, as under {share:.0%} of their cases are in.":
  "As semanas a partir de {date} ficam de fora, pois menos de {share:.0%} dos seus casos já chegaram."
"{kind} have the most readings, and only they are used.":
  "{kind} têm mais leituras, e só elas são usadas."
"The equations give next to nothing there in those weeks, so no prediction.":
  "As equações não dão quase nada ali nessas semanas, então não há previsão."
"For a prediction, give the table a column `plan` that names one of the scenario's `plans`.":
  "Para ter uma previsão, dê à tabela uma coluna `plan` que nomeie um dos `plans` do cenário."
"For a prediction, the scenario's run must begin before the work does.":
  "Para ter uma previsão, a simulação do cenário deve começar antes do trabalho."
"The model has no mosquitoes, so it predicts no catch.":
  "O modelo não tem mosquitos, então não prevê capturas."
"The equations could not be run: {why}": "Não foi possível rodar as equações: {why}"
"{n} measure(s) had reached nobody by {date}.":
  "{n} medida(s) não tinham alcançado ninguém até {date}."
"The ratio is the treated regions' {what} over those to be expected without the measure. Under 1 is a benefit. It is estimated from the counts alone. The predicted ratio follows from the equations and the measure's assumed strength.":
  "A razão divide os {what} das regiões tratadas pelos esperados sem a medida. Abaixo de 1 há benefício. Ela é estimada só a partir das contagens. A razão prevista decorre das equações e da intensidade suposta da medida."
"What past measures achieved, as of {date}.":
  "O que as medidas passadas conseguiram, com dados até {date}."
"The treated regions: {what} a week": "As regiões tratadas: {what} por semana"
"The same ratio at earlier dates": "A mesma razão em datas anteriores"
"Crews go where counts were highest, and such places cool down by themselves. So what is expected of the treated regions follows from their own past, by a model that knows how a hot spot fades, and from the controls' counts in the same weeks. Neighbours of the treated regions are no controls, as a benefit may spill into them. The interval is from placebos: the same estimate at earlier dates, in regions that stood as high then. A fall that the data could have shown is one that they show {power:.0%} of the time. Anything else that changed in the treated regions alone, such as a search for cases, is in the ratio too.":
  "As equipes vão aonde as contagens estavam mais altas, e esses lugares esfriam sozinhos. Por isso, o esperado nas regiões tratadas decorre do passado delas, por um modelo que sabe como um foco arrefece, e das contagens dos controles nas mesmas semanas. As vizinhas das regiões tratadas não são controles, pois o benefício pode transbordar para elas. O intervalo vem de placebos: a mesma estimativa em datas anteriores, em regiões que estavam igualmente altas na época. Uma queda que os dados poderiam ter mostrado é uma que eles mostram em {power:.0%} das vezes. Qualquer outra coisa que tenha mudado só nas regiões tratadas, como uma busca ativa de casos, também entra na razão."
"What was done": "O que foi feito"
"Other measures acted there too, and the ratios are of all together: {names}.":
  "Outras medidas também agiram ali, e as razões são de todas juntas: {names}."
"Too little of the town lies apart from the treated regions, so their neighbours are controls too. Any benefit that spills into them makes the effect look smaller.":
  "Muito pouco do município fica afastado das regiões tratadas, então as vizinhas também são controles. Um benefício que transborde para elas faz o efeito parecer menor."
"The earlier weeks allow only {n} placebo(s), so the interval is wide, and rests partly on the model of the regions' shares. Bring an earlier year.":
  "As semanas anteriores permitem só {n} placebo(s), então o intervalo é largo, e se apoia em parte no modelo das parcelas das regiões. Traga um ano anterior."
"As in the estimate, the treated regions are set against the controls.":
  "Como na estimativa, as regiões tratadas são comparadas com os controles."
"How this is estimated": "Como isto é estimado"
"Weeks judged": "Semanas avaliadas"
"Treated regions": "Regiões tratadas"
"Controls": "Controles"
"The prediction": "A previsão"
"Work from {first} to {last}.": "Trabalho de {first} a {last}."
"The table counts {n} premises treated.": "A tabela conta {n} imóveis tratados."
"{what} counted in the treated regions": "{what} contados nas regiões tratadas"
"estimated there without the measure": "estimados ali sem a medida"
"their ratio": "a razão entre eles"
"This is provisional, until the counts reach {date}.":
  "O resultado é provisório, até as contagens chegarem a {date}."
"The fitted equations ran with the measure and without it.":
  "As equações ajustadas rodaram com a medida e sem ela."
"The equations ran with the measure and without it. They are not fitted.":
  "As equações rodaram com a medida e sem ela. Elas não estão ajustadas."
"Eggs are taken to go with the adult mosquitoes.":
  "Supõe-se que os ovos acompanham os mosquitos adultos."
"Counted": "Contado"
"Expected without it": "Esperado sem ela"
"Placebos, where nothing was done": "Placebos, onde nada foi feito"
"This measure": "Esta medida"
"the ratio that the equations assume": "a razão que as equações supõem"
"Predicted with it": "Previsto com ela"
"How the files were read": "Como os arquivos foram lidos"
"Measure": "Medida"
"Estimated ratio": "Razão estimada"
"eggs": "ovos"
"mosquitoes caught": "mosquitos capturados"
"The data show an effect: {change} in {what}.": "Os dados mostram um efeito: {change} nos {what}."
"They exclude the {change} that the equations predicted.":
  "Eles excluem a variação de {change} que as equações previam."
"The data could have shown a fall of {fall:.0%}.":
  "Os dados poderiam ter mostrado uma queda de {fall:.0%}."
"With so few counts, even a fall to nothing might not have shown.":
  "Com contagens tão baixas, nem uma queda a zero apareceria com segurança."
"It covers the whole town, so it has no control and no estimate. If only some regions were reached, name them, or give a table of the work done.":
  "Ela cobre o município todo, então não tem controle nem estimativa. Se só algumas regiões foram alcançadas, nomeie-as, ou forneça uma tabela do trabalho feito."
"Every other region had a measure too, or has no counts. So it has no control and no estimate.":
  "Todas as outras regiões também tiveram alguma medida, ou não têm contagens. Então não há controle nem estimativa."
"It is too early: no week in which it could show is counted yet.":
  "É cedo demais: ainda não foi contada nenhuma semana em que ela pudesse aparecer."
"There is no estimate. That needs counts by region, treated and not, from four weeks or more before the work until after it.":
  "Não há estimativa. Para isso são precisas contagens por região, tratada ou não, desde pelo menos quatro semanas antes do trabalho até depois dele."
"an effect": "houve efeito"
"a rise": "houve aumento"
"less than predicted": "menos que o previsto"
"no control": "sem controle"
"too early": "cedo demais"
"too few counts": "poucas contagens"
"Predicted ratio": "Razão prevista"
"Verdict": "Conclusão"
"The data show a rise, and no benefit: {change} in {what}.":
  "Os dados mostram um aumento, e nenhum benefício: {change} nos {what}."
"The equations predicted {change}.": "As equações previam {change}."
"The data show no clear effect: {change} in {what}.":
  "Os dados não mostram efeito claro: {change} nos {what}."
"The data cannot tell if it had an effect: {change} in {what}.":
  "Os dados não permitem dizer se houve efeito: {change} nos {what}."
