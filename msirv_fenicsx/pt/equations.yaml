# Portuguese for wind, rasters, boundaries, the threshold and models of one's own. Model-translated.
"A wind that changes by date carries the adult mosquitoes.":
  "Um vento que muda conforme a data leva os mosquitos adultos."
"The wind carries adult mosquitoes {east:g} km east and {north:g} km north a day.":
  "O vento leva os mosquitos adultos {east:g} km para leste e {north:g} km para norte por dia."
? "The wind outruns diffusion across a cell, so the mosquitoes spread more than they should. Cells of under {size:.2g} km would avoid that."
: "Ao longo de uma célula o vento supera a difusão, e os mosquitos se espalham mais do que deveriam. Células menores que {size:.2g} km evitariam isso."
"The boundary is open for {names}.": "A fronteira está aberta para {names}."
? "The model's own flux took a density down to {depth:.2g} per km². It was set to zero, and its field scaled to keep its total. A finer mesh and a shorter step lessen that."
: "O fluxo próprio do modelo levou uma densidade a {depth:.2g} por km². Ela foi zerada, e seu campo reescalado para manter o total. Uma malha mais fina e um passo mais curto reduzem isso."
"The steps were taken by compiled loops.": "Os passos foram dados por laços compilados."
"The steps were assembled by DOLFINx, and solved by PETSc.":
  "Os passos foram montados pelo DOLFINx e resolvidos pelo PETSc."

"{file} has no value for {share:.2%} of the town. The nearest pixels stand in.":
  "{file} não tem valor em {share:.2%} do município. Valem ali os pixels mais próximos."
"{file} has no value for {share:.2%} of the town. Nobody is taken to live there.":
  "{file} não tem valor em {share:.2%} do município. Considera-se que ninguém mora ali."
"{file} has nobody in {names}, so the people there are spread evenly.":
  "{file} não tem ninguém em {names}, por isso os moradores dali são distribuídos por igual."
"The people of {names} are those of {file}, read as a count in each pixel.":
  "Os moradores de {names} são os de {file}, lido como uma contagem em cada pixel."
? "Mosquitoes stray into nearly empty pixels, whose few residents then get too many bites. That can make the highest R0 and the threshold huge. In still air, `mosquito_movement: follow_people` avoids it."
: "Os mosquitos vão para pixels quase vazios, cujos poucos moradores passam a receber picadas demais. Isso pode tornar enormes o maior R0 e o limiar. Sem vento, `mosquito_movement: follow_people` evita isso."

"The threshold: R0 with movement": "O limiar: R0 com deslocamento"
"is the first day's threshold, with movement": "é o limiar do primeiro dia, com deslocamento"
"Reproduction number with movement": "Número de reprodução com deslocamento"
? "The threshold is {value} on the first day. Above 1, an outbreak could grow if nobody were immune. The map's last layer shows where it would start."
: "O limiar é {value} no primeiro dia. Acima de 1, um surto poderia crescer se ninguém fosse imune. A última camada do mapa mostra onde ele começaria."
"Where an outbreak on the first day would start: new infections, % of the densest":
  "Onde começaria um surto no primeiro dia: novas infecções, % da maior densidade"
"The threshold could not be found on {date}. Does every infection end?":
  "Não foi possível achar o limiar em {date}. Toda infecção termina?"

"From {first} to {last}. Model: {model}.": "De {first} a {last}. Modelo: {model}."
"{what} at the end": "{what} ao final"
"A source of adult mosquitoes that varies from place to place.":
  "Uma fonte de mosquitos adultos que varia de um local a outro."
"Traps whose effect varies from place to place.": "Armadilhas cujo efeito varia de um local a outro."
"A plan that sets a parameter is measured against doing nothing at that value.":
  "Um plano que fixa um parâmetro é comparado a não fazer nada com esse mesmo valor."
