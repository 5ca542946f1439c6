# Portuguese for the notes on tables. Model-translated.
"dates like {day} count for the week from the Sunday before.":
  "datas como {day} contam para a semana que começa no domingo anterior."
"{n:,.0f} cases are left out, as their weeks lack some days.":
  "casos que ficaram de fora, pois faltam dias em suas semanas: {n:,.0f}."
"weeks that are missing, not zero: {weeks}.": "semanas ausentes, que não valem zero: {weeks}."
"some weeks are missing, not zero, in {regions}, and so have no total: {weeks}.":
  "algumas semanas estão ausentes, e não valem zero, em {regions}; por isso não têm total: {weeks}."
"missing temperature was interpolated on {days}.":
  "a temperatura ausente foi interpolada em {days}."
"missing rainfall was set to the mean of nearby days on {days}.":
  "a chuva ausente recebeu a média dos dias próximos em {days}."
"{n:,} notifications are left out, as their onset is empty or over a year away from their notification.":
  "notificações que ficaram de fora, pois o início dos sintomas está vazio ou a mais de um ano da notificação: {n:,}."
"weeks with no notification at all count as zero: {weeks}.":
  "semanas sem nenhuma notificação contam como zero: {weeks}."
"{n:,} municipalities are added up; --place picks one.":
  "{n:,} municípios foram somados; --place escolhe um."
"its total differs by {n:,.0f} from the weeks that were read.":
  "seu total difere em {n:,.0f} das semanas lidas."
"these columns were read as regions: {names}.": "estas colunas foram lidas como regiões: {names}."
"the cases are those of column {name}.": "os casos são os da coluna {name}."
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
"The scenario has one region, so the file's regions are added up.":
  "O cenário tem uma só região; por isso as regiões do arquivo foram somadas."
"each week's {what} holds for 7 days from its date.":
  "a {what} de cada semana vale por 7 dias a partir da sua data."
"days with too few hours of {what} count as missing: {days}.":
  "dias com poucas horas de {what} contam como ausentes: {days}."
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
  "os casos de '{week}' pertencem a {year} (a semana de {day}), e ficaram de fora: {n:,.0f}."
"it counts cases by place of infection, not of residence.":
  "os casos são contados por local de infecção, e não de residência."
"{n:,.0f} cases outside its period are left out: {names}.":
  "casos fora do seu período, que ficaram de fora: {n:,.0f}, em {names}."
"{n:,.0f} cases have no week, and are left out.":
  "casos sem semana, que ficaram de fora: {n:,.0f}."
"'{place}' is a group of municipalities.": "'{place}' é um grupo de municípios."
"it counts cases by place of notification, not of residence.":
  "os casos são contados por local de notificação, e não de residência."
"weeks like {week} are taken as epidemiological weeks, so it starts on {day}. If they are those of ISO 8601, add --iso-weeks, or name the column iso_week.":
  "semanas como {week} são tidas por semanas epidemiológicas, então ela começa em {day}. Se forem as da ISO 8601, acrescente --iso-weeks, ou chame a coluna de iso_week."
"each day's temperature is the mean of those at 00, 12 and 18 UTC.":
  "a temperatura de cada dia é a média das de 00, 12 e 18 UTC."
"The case files show nothing from {last} to the as-of date, {date}. If there were cases, give a newer file.":
  "Os arquivos de casos nada mostram de {last} até a data de referência, {date}. Se houve casos, use um arquivo mais novo."
"rows dated long after the list's end are left out: {n:,}.":
  "linhas com data muito posterior ao fim da lista ficaram de fora: {n:,}."
"rows with no possible date in {name} count as entered at notification, or else at onset: {n:,}.":
  "linhas sem data possível em {name} contam como digitadas na notificação, ou então no início dos sintomas: {n:,}."
"only dengue is counted, and not {others}; --disease picks another, or all.":
  "só a dengue foi contada, e não {others}; --disease escolhe outra, ou all para todas."
"{n:,} notifications that were discarded are left out.":
  "notificações descartadas, que ficaram de fora: {n:,}."
"the counts include {n:,} notifications later discarded; --probable leaves them out.":
  "as contagens incluem notificações depois descartadas ({n:,}); --probable as deixa de fora."
"each row is a case, dated by column {name}.":
  "cada linha é um caso, datado pela coluna {name}."
"{n:,} rows repeat a notification (NU_NOTIFIC and its date, or NDUPLIC_N), and are left out, in the weeks of {weeks}.":
  "{n:,} linhas repetem uma notificação (NU_NOTIFIC e sua data, ou NDUPLIC_N) e ficaram de fora, nas semanas de {weeks}."
"these names are on few rows, and count as zero in the other weeks: {names}.":
  "estes nomes estão em poucas linhas e contam como zero nas outras semanas: {names}."
"no count is zero. If it has rows only where there were cases, add --sparse.":
  "nenhuma contagem é zero. Se só há linhas onde houve casos, acrescente --sparse."
"the counts never fall within a year, from {first} to {last}, so they may be cumulative. If they are, add --cumulative.":
  "as contagens nunca caem dentro de um ano, de {first} a {last}; podem ser acumuladas. Se forem, acrescente --cumulative."
"these weeks have far more cases than those around them: {weeks}. If a backlog was typed in under one date, correct its dates.":
  "estas semanas têm muito mais casos que as vizinhas: {weeks}. Se fichas atrasadas foram digitadas com uma só data, corrija as datas."
"these weeks have far more cases than those around them: {weeks}. If one holds a backlog, spread it over its own weeks, or empty its cell.":
  "estas semanas têm muito mais casos que as vizinhas: {weeks}. Se alguma contém casos represados, distribua-os por suas semanas ou esvazie a célula."
"its notifications begin with the week of {date}, so earlier weeks are missing, not zero: {weeks}. To count them, add the list of the year before.":
  "as notificações começam na semana de {date}; as semanas anteriores estão ausentes e não valem zero: {weeks}. Para contá-las, acrescente a lista do ano anterior."
"The list was typed in until {date}, but has no case after {end}, so later weeks are missing, not zero. To count them, add the next list.":
  "A lista foi digitada até {date}, mas não tem casos depois de {end}; as semanas seguintes estão ausentes e não valem zero. Para contá-las, acrescente a lista seguinte."
"its rows are dated by column {name}, and not by {others}.":
  "as linhas são datadas pela coluna {name}, e não por {others}."
"its only dates are in {name}, which may tell when it was made.":
  "as únicas datas estão em {name}, que pode indicar quando o arquivo foi gerado."
"rows whose year seems mistyped are left out, on lines {lines}.":
  "ficaram de fora as linhas cujo ano parece mal digitado: {lines}."
"The cases of these regions are unknown, not low, as few or none match them: {names}.":
  "Os casos destas regiões são desconhecidos, e não baixos, pois poucos ou nenhum correspondem a elas: {names}."
"The map's codes are not those of ID_BAIRRO, so they are not used.":
  "Os códigos do mapa não são os de ID_BAIRRO; por isso não são usados."
"Some cases have only a code (ID_BAIRRO), and the map gives none. Match the codes in the table of names.":
  "Alguns casos têm só um código (ID_BAIRRO), e o mapa não traz códigos. Associe os códigos na tabela de nomes."
"{n:,.0f} cases were matched under another spelling: {names}.":
  "Casos associados sob outra grafia ({n:,.0f}): {names}."
"{n:,.0f} cases give no neighbourhood of the town. They count in its total only.":
  "Casos que não informam um bairro do município, e contam apenas no total: {n:,.0f}."
"{n:,.0f} cases match no region, and count in the town's total only: {names}.":
  "Casos que não correspondem a nenhuma região, e contam apenas no total do município ({n:,.0f}): {names}."
"column {name} may be cumulative. If it is, add --cumulative.":
  "a coluna {name} pode ser acumulada. Se for, acrescente --cumulative."
"after the as-of date": "após a data de referência"
"it names no disease, and is taken for a list of {disease} by the codes in {name}. If it is not, add --disease.":
  "não indica a doença, e é tomada por uma lista de {disease} pelos códigos de {name}. Se não for, acrescente --disease."
"of another disease": "de outra doença"
"it has no notification of {disease}, so only the cases that proved to be it are counted, and no open or discarded one.":
  "não tem notificação de {disease}; por isso só contam os casos assim confirmados, e nenhum em aberto ou descartado."
"the counts include {n:,} notifications that proved to be {name}; --disease {disease} leaves them out.":
  "as contagens incluem notificações confirmadas como {name} ({n:,}); --disease {disease} as deixa de fora."
"{n:,} rows have a class in {name} that is not known, and count as probable: {classes}.":
  "{n:,} linhas têm em {name} uma classificação desconhecida, e contam como prováveis: {classes}."
"discarded": "descartadas"
"{n:,} notifications that proved to be {name} are left out.":
  "notificações confirmadas como {name}, que ficaram de fora: {n:,}."
"proved to be {name}": "confirmadas como {name}"
"Zika": "Zika"
"all diseases together": "todas as doenças juntas"
"the header": "cabeçalho"
"the title": "título"
"the file's name": "nome do arquivo"
"{disease}, by {place}": "{disease}, pelo {place}"
"in a week before the list's period": "em semana anterior ao período da lista"
"a total, a remark or a heading": "totais, observações ou cabeçalhos"
"with no week of the file's period": "sem semana do período do arquivo"
"of a month or a year": "de um mês ou um ano"
"the week dated {day} counts for that from Sunday {week}, which holds most of its days; and so on.":
  "a semana datada de {day} conta para a do domingo {week}, que contém a maioria de seus dias; e assim por diante."
"it names {named}, and has no column of diseases. Its cases are taken for {disease}.":
  "menciona {named}, e não tem coluna de doenças. Seus casos são tomados como de {disease}."
"rows that repeat an earlier row are counted once: see lines {lines}. If they are other cases, add them up.":
  "linhas que repetem uma anterior contam uma só vez: veja as linhas {lines}. Se forem outros casos, some-as."
"it has no column of diseases, so all its cases are taken for {disease}.":
  "não tem coluna de doenças; por isso todos os casos são tomados como de {disease}."
"a repeat": "repetidas"
"no dates of onset could be read, so those of notification, in {name}, stand in. If a column has them, add {mend}":
  "não foi possível ler datas de início dos sintomas; por isso valem as de notificação, em {name}. Se alguma coluna as tiver, acrescente {mend}"
"it names no town of residence, so {town}, in {name}, stands in. If a column has it, add {mend}":
  "não traz o município de residência, e por isso usa {town}, em {name}. Se uma coluna o traz, acrescente {mend}"
"the notifying town": "o município de notificação"
"the town of infection": "o município de infecção"
"column {name} is stated as `{role}`, but this reading has no use for that role.":
  "a coluna {name} foi indicada como `{role}`, mas esta leitura não usa esse papel."
"nearly every row was entered on {day}, so column {name} tells no delay, and is not used.":
  "quase todas as linhas foram digitadas em {day}; por isso a coluna {name} não mostra o atraso, e não é usada."
"column {name} could not be read as dates, and is not used: see line {line}. Write them as yyyy-mm-dd.":
  "a coluna {name} não pôde ser lida como datas, e não é usada: veja a linha {line}. Escreva-as como aaaa-mm-dd."
"{n:,} cells of column {name} are no dates, and count as empty: see lines {lines}.":
  "{n:,} células da coluna {name} não são datas, e contam como vazias: veja as linhas {lines}."
"{n:,} onsets had day and month swapped, and are read as column {name} has them.":
  "{n:,} datas de início tinham dia e mês trocados, e são lidas conforme a coluna {name}."
"column {name} is empty, and is not used.": "a coluna {name} está vazia, e não é usada."
"with more or fewer cells than the header": "com mais ou menos células que o cabeçalho"
"rows whose cells do not match the header are left out, on lines {lines}.":
  "ficaram de fora as linhas cujas células não correspondem ao cabeçalho: {lines}."
"of another place": "de outro lugar"
"with a mistyped year": "com ano digitado errado"
"with no count": "sem contagem"
"dated long after the list's end": "datadas muito após o fim da lista"
"with no onset": "sem início dos sintomas"
"with an onset that is no date": "com início dos sintomas que não é data"
"with an onset over a year from its notification":
  "com início dos sintomas a mais de um ano da notificação"
"with an onset after its notification": "com início dos sintomas após a notificação"
"most dates in column {name} are empty or before the onset, so it tells no delay.":
  "a maioria das datas da coluna {name} está vazia ou é anterior aos sintomas; por isso ela não mostra o atraso."
"the day of notification stands in for the day of entry (DT_DIGITA). Typing in takes longer, so in a fresh export the last weeks will end higher than their nowcast.":
  "o dia da notificação substitui o da digitação (DT_DIGITA). A digitação demora mais; numa exportação recente, as últimas semanas terminarão acima do estimado."
"these names may mean '{place}' too, and are not counted: {names}. Spell them alike.":
  "estes nomes também podem significar '{place}', e não foram contados: {names}. Escreva-os do mesmo modo."
"'{place}' is taken from column {name}, with {n:,} rows. Column {other} has it too, on {rows:,}. For those, add {mend}":
  "'{place}' foi tomado da coluna {name}, com {n:,} linhas. A coluna {other} também o tem, em {rows:,}. Para estas, acrescente {mend}"
"of no region": "de nenhuma região"
"date": "data"
"year": "ano"
"onset": "início dos sintomas"
"notified": "notificação"
"entered": "digitação"
"closed": "encerramento"
"count": "contagem"
"town": "município"
"region": "região"
"disease": "doença"
"class": "classificação"
"InfoDengue's estimate": "estimativa do InfoDengue"
"hour": "hora"
"added up over": "somadas sobre"
"repeats are told by": "repetições identificadas por"
"rows: {n:,}": "linhas: {n:,}"
"counted: {n:,}": "contadas: {n:,}"
"left out, {reason}: {n:,}": "de fora, {reason}: {n:,}"
"these are taken for '{place}' too: {names}.": "estes nomes também valem por '{place}': {names}."
"{n:,} rows of towns that the map lacks are left out.":
  "{n:,} linhas de municípios que o mapa não tem ficaram de fora."
"week {week} of {year} is taken for that of {other}, as the rows beside it show.":
  "a semana {week} de {year} é tomada como a de {other}, conforme as linhas vizinhas."
"with no value": "sem valor"
"in a day with too few hours": "em dia com poucas horas"
"in a week that is not whole": "em semana incompleta"
"The cases are of municipality {code}, and the map is of {codes}. Check both files.":
  "Os casos são do município {code}, e o mapa é de {codes}. Confira os dois arquivos."
"{share:.0%} of the cases are of other towns, and count in this one's total. --place {code} leaves them out.":
  "{share:.0%} dos casos são de outros municípios, e contam no total deste. --place {code} os deixa de fora."
"trap": "armadilha"
"coordinates": "coordenadas"
"measure": "medida"
"({code}, by the map)": "({code}, pelo mapa)"
"The list does not say when cases were typed in, so the last weeks may end higher than estimated.":
  "A lista não diz quando os casos foram digitados, e as últimas semanas podem terminar acima do estimado."
"The reading of {file} raised a doubt that may change these figures. The notes for the analyst say which.":
  "A leitura de {file} levantou uma dúvida que pode mudar estes números. As notas para o analista dizem qual."
"admitted": "internado"
"age": "idade"
"cells of column {name} that are not understood count as empty: {n:,}, such as {cells}.":
  "células da coluna {name} que não foram entendidas contam como vazias: {n:,}, como {cells}."
"date of admission": "data da internação"
"date of death": "data do óbito"
"health district": "distrito sanitário"
"no row is of {code}, so that town is taken to have had no cases.":
  "nenhuma linha é de {code}, e por isso considera-se que esse município não teve casos."
"outcome": "evolução"
"results of tests": "resultados de exames"
"serotype": "sorotipo"
"{share:.0%} of these cases live in other towns.":
  "{share:.0%} destes casos moram em outros municípios."
"all its dates are Sundays, so each is taken for its whole week.":
  "todas as suas datas são domingos, e por isso cada uma vale pela semana inteira."
