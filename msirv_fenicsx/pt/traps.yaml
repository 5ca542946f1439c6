# Trap files, and their indices.
"Ovitraps": "Ovitrampas"
"Adult traps": "Armadilhas de adultos"
"it does not say what was caught, so its counts are taken for adults. For ovitraps, name their column `eggs`, or state `kind: eggs`.":
  "ele não diz o que foi capturado, então as contagens são tomadas como de adultos. Para ovitrampas, chame a coluna de `ovos`, ou declare `kind: eggs`."
"not examined": "não examinada"
"these traps have several rows on one day, which are added up: {names}.":
  "estas armadilhas têm várias linhas num mesmo dia, que são somadas: {names}."
"{n:,} count(s) of 0 are taken as missing, as {name} says that the trap was not examined.":
  "{n:,} contagem(ns) de 0 são tomadas como ausentes, pois {name} diz que a armadilha não foi examinada."
"{n:,} of {all:,} trap readings lie in no region of the map, and count only for the whole town: {names}. Check their names, and that coordinates are in degrees.":
  "{n:,} de {all:,} leituras de armadilhas não ficam em nenhuma região do mapa, e contam só para o município todo: {names}. Confira os nomes, e se as coordenadas estão em graus."
"{kind}, in the {weeks} weeks to {date}: {indices}.":
  "{kind}, nas {weeks} semanas até {date}: {indices}."
"The indices are counted, and a trap that was not examined is left out of them. The map and the table add up the {weeks} weeks up to the last reading. Choose a region to see its weeks.":
  "Os índices são contados, e uma armadilha não examinada fica fora deles. O mapa e a tabela somam as {weeks} semanas até a última leitura. Escolha uma região para ver as semanas dela."
"{index} in earlier years": "{index} em anos anteriores"
"In earlier years {index} was {n}.": "Em anos anteriores o {index} foi {n}."
"IPO, the percentage of traps with eggs": "IPO, a porcentagem de armadilhas com ovos"
"IDO, eggs for each trap with any": "IDO, ovos por armadilha positiva"
"IDV, eggs for each trap examined": "IDV, ovos por armadilha examinada"
"IMFA, females for each trap examined": "IMFA, fêmeas por armadilha examinada"
"No earlier year has readings of those weeks.": "Nenhum ano anterior tem leituras dessas semanas."
"{index}: {x}, from {n} reading(s)": "{index}: {x}, de {n} leitura(s)"
"Earlier years: median and range": "Anos anteriores: mediana e amplitude"
"Readings": "Leituras"
"no coordinates can be read on lines {lines}.":
  "não há coordenadas legíveis nas linhas {lines}."
