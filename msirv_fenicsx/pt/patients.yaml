# Who is ill and how badly, and the Ministry's stage.
"A new one: mobilização. Another is the commonest: epidemia":
  "Um novo: mobilização. Outro passa a predominar: epidemia"
"Admissions": "Internações"
"Admissions and beds to come": "Internações e leitos previstos"
"Admissions expected": "Internações esperadas"
"Age, in years": "Idade, em anos"
"Beds expected in {weeks} weeks: {n}.": "Leitos esperados em {weeks} semanas: {n}."
"Beds in use at its end": "Leitos ocupados ao fim dela"
"Cases": "Casos"
"Chance that incidence reaches {stage} or more within {weeks} weeks: {chance}.":
  "Chance de a incidência chegar a {stage} ou acima em {weeks} semanas: {chance}."
"Confirmed": "Confirmados"
"Counted by the date of onset, from {periods}.":
  "Contados pela data de início dos sintomas, de {periods}."
"Counted since {date}: {figures}.": "Contagem desde {date}: {figures}."
"Criterion": "Critério"
"Deaths": "Óbitos"
"Deaths under investigation": "Óbitos em investigação"
"Deaths under investigation, of probable cases": "Óbitos em investigação, entre os casos prováveis"
"Deaths, of cases that are severe or with warning signs":
  "Óbitos, entre os casos graves ou com sinais de alarme"
"Deaths, of probable cases": "Óbitos, entre os casos prováveis"
"Discarded": "Descartados"
"Does not hold": "Não atendido"
"Estimated from the forecast and the town's own share of cases admitted, {share}. A case with no record of admission counts as not admitted. A stay is assumed to last {stay:g} days on average.":
  "Estimados pela previsão e pela proporção de casos internados no próprio município, {share}. Um caso sem registro de internação conta como não internado. Supõe-se uma permanência média de {stay:g} dia(s)."
"Finding": "Resultado"
"For {weeks} weeks running, above the median: mobilização; above the third quartile: alerta. Still rising {weeks} weeks later: epidemia":
  "Por {weeks} semanas seguidas, acima da mediana: mobilização; acima do terceiro quartil: alerta. Ainda em alta {weeks} semanas depois: epidemia"
"Holds: {stage}": "Atendido: {stage}"
"Incidence is of the cases as counted here; the plan's is of probable ones.":
  "A incidência é a dos casos como contados aqui; a do plano é a dos prováveis."
"Incidence, with its nowcast": "Incidência, corrigida pelo atraso"
"Inconclusive": "Inconclusivos"
"Last year's cases have had longer to be closed.":
  "Os casos do ano passado tiveram mais tempo para ser encerrados."
"Ministry's stage: it could not be judged.": "Estágio do Ministério: não foi possível avaliar."
"Ministry's stage: {stage}, with incidence not judged.":
  "Estágio do Ministério: {stage}, sem avaliar a incidência."
"Ministry's stage: {stage}.": "Estágio do Ministério: {stage}."
"Not judged: {why}": "Não avaliado: {why}"
"Positive tests, in {weeks} weeks": "Exames positivos, em {weeks} semanas"
"Probable": "Prováveis"
"Probable cases are those not discarded, and ages and outcomes are theirs. So that nobody can be identified, these are given only for the whole town, and never by neighbourhood or district. An asterisk withholds them all where there are under {fewest} cases. It also withholds an age group of under {small}, and any other that would give that away.":
  "Casos prováveis são os não descartados, e a eles se referem as idades e os desfechos. Para que ninguém seja identificado, estes são dados só para o município inteiro, nunca por bairro ou distrito. Um asterisco omite todos eles quando há menos de {fewest} casos. Omite também a faixa etária com menos de {small}, e qualquer outra que permita deduzi-la."
"Probable cases by age": "Casos prováveis por idade"
"Serotypes found": "Sorotipos encontrados"
"Severe": "Graves"
"Severe or with warning signs, of probable cases":
  "Graves ou com sinais de alarme, entre os casos prováveis"
"Still open": "Ainda em aberto"
"The Ministry's stage": "O estágio do Ministério"
"The chance of the next stage needs a control diagram.":
  "A chance do estágio seguinte exige um diagrama de controle."
"The criteria follow the national contingency plan of 2025 as we have it, from a transcription. One is enough. The department decides the stage. Shares are counted among the cases of the last {weeks} weeks.":
  "Os critérios seguem o plano nacional de contingência de 2025 tal como o temos, por uma transcrição. Basta um deles. Quem decide o estágio é a secretaria. As proporções são contadas entre os casos das últimas {weeks} semanas."
"The department has set thresholds of its own.": "A secretaria definiu limiares próprios."
"The list does not cover the same weeks of last year.":
  "A lista não cobre as mesmas semanas do ano passado."
"Thresholds": "Limiares"
"Who is ill, and how badly?": "Quem adoece, e com que gravidade?"
"With warning signs": "Com sinais de alarme"
"a recent week has no count": "falta a contagem de uma semana recente"
"it needs {n} earlier years": "exige {n} anos anteriores"
"over {limit:g}%: {stage}": "acima de {limit:g}%: {stage}"
"the files do not record it": "os arquivos não o registram"
"too few cases": "poucos casos"
"{age} or more": "{age} ou mais"
"{part} of {whole}": "{part} de {whole}"
