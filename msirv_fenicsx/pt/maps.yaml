# Portuguese for the notes on boundaries and meshes. Model-translated.
"Polygons with no name, {count} in all, form '{name}'.":
  "Polígonos sem nome, {count} ao todo, formam '{name}'."
"Invalid polygons were repaired: {names}.": "Polígonos inválidos foram corrigidos: {names}."
"Points, lines and empty features were left out: {names}.":
  "Pontos, linhas e feições vazias ficaram de fora: {names}."
"Polygons of the same name were joined: {names}.":
  "Polígonos de mesmo nome foram unidos: {names}."
"The file's {count} polygons form one region.":
  "Os {count} polígonos do arquivo formam uma só região."
"The file states {own}; it was read as {crs}.": "O arquivo declara {own}; foi lido como {crs}."
"The file states no coordinate system; degrees (WGS 84) were assumed.":
  "O arquivo não declara sistema de coordenadas; supôs-se que está em graus (WGS 84)."
"The links to other files in {file} were not followed.":
  "Os vínculos para outros arquivos em {file} não foram seguidos."
"The names in {file} were read as {code}.": "Os nomes em {file} foram lidos como {code}."
"The regions were grown around points; their borders are not official.":
  "As regiões foram construídas ao redor de pontos; seus limites não são oficiais."
"Islands too small for this mesh size were left out: {count}, {area:.2g} km² in all. Their regions keep their whole area and population.":
  "Ilhas pequenas demais para esta malha ficaram de fora: {count}, com {area:.2g} km² ao todo. Suas regiões mantêm toda a área e a população."
"Holes too small for this mesh size were filled: {count}, {area:.2g} km² in all.":
  "Buracos pequenos demais para esta malha foram preenchidos: {count}, com {area:.2g} km² ao todo."
"Simplifying the borders displaced {share:.0%} of the land. A smaller mesh size follows them more closely.":
  "A simplificação dos limites deslocou {share:.0%} do território. Uma malha mais fina os segue mais de perto."
"Regions overlapped on {area:.2g} km², which went to the smaller.":
  "Regiões se sobrepunham em {area:.2g} km², que ficaram com a menor."
"Gaps narrower than {width:.0f} m were closed, {area:.2g} km² in all.":
  "Frestas com menos de {width:.0f} m foram fechadas, com {area:.2g} km² ao todo."
"Too thin to mesh, and so widened: {names}.":
  "Estreitas demais para a malha, e por isso alargadas: {names}."
"These borders are too short for this mesh size, and shrank to a point: {names}.":
  "Estas divisas são curtas demais para esta malha, e viraram um ponto: {names}."
"{one} – {other} ({km:.2g} km)": "{one} – {other} ({km:.2g} km)"
"Zoom in on the lines": "Aproximar as linhas"
"Show every row": "Mostrar todas as linhas"
"At this point only": "Só neste ponto"
"Links to other pages work only in the folder that holds them.":
  "Os links para outras páginas só funcionam na pasta que as contém."
"Pause": "Pausar"
"Show them": "Mostrá-los"
"This chart needs JavaScript, which is off. The tables do not.":
  "Este gráfico precisa de JavaScript, que está desativado. As tabelas não precisam."
"This map needs JavaScript, which is off. The tables do not.":
  "Este mapa precisa de JavaScript, que está desativado. As tabelas não precisam."
"This page seems to be away from its folder, so its links to other pages are hidden.":
  "Esta página parece estar fora de sua pasta, e por isso os links para outras páginas estão ocultos."
