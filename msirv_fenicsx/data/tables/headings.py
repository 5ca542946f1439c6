"""The words by which a column is known, in Portuguese, English and Spanish.

Each is a pattern for `Table.matching`, which looks for it among the words of a column's name, or
for `Table.named`, which wants the whole name. Names are folded, with punctuation as one space.
"""

# Time.
DATE = r"data|date|dia|day|dt|fecha"
WEEK = (
    r"se|sem|semana\w*|sem ?epi\w*|weeks?|wk|week ?of ?year|week ?n(o|um|umber)|"
    r"epi ?(weeks?|wk)|ew|e ?week|yearweek|anosemana|iso ?week|(week|semana) iso"
)
YEAR = r"ano|anio|year|epiyear"
START = r"ini\w*|start\w*|begin\w*"
END = r"end|ending|fim|final"
STAMP = (
    r"carga|load\w*|a[ct]+ualiza\w*|updat\w*|modifi\w*|extra[ct]\w*|export\w*|download\w*|"
    r"gera(cao|do)|generated|process\w*|versao|version|publica\w*|published|ingest\w*"
)
"""A date that tells when the file was made, and not when its cases happened."""

# Counts.
CASES = (
    r"cas[eo]s?|dengue|zika|chik\w*|notifi\w*|confirm\w*|suspe\w*|provave\w*|probable|count|"
    r"observed|infections|report\w*|registrad\w*|positiv\w*|negativ\w*|test(e|es|s|ed|ados)|"
    r"d[ei]scar[td]\w*|investiga\w*|inconclusiv\w*|graves?|severe|autocton\w*|import(ed|ados)|"
    r"laborat\w*|exames|amostras|samples|cantidad|quantidade|qtde?"
)
COUNTS = r"casos|cases|notificacoes|notificaciones|notifications"
"""In the plural, which a column about one case does not have."""
AMOUNT = r"n|number|total|freq\w*|values?|valor|contagem|conteo|pacientes|patients"
"""Counts that do not say of what."""
CUMULATIVE = r"acum\w*|cumul\w*|accum\w*"
NOT_CASES = (
    r"pop|popula\w*|poblacion|umid\w*|humid\w*|inc|incid\w*|inc100k|rate|taxa|obitos?|deaths?|"
    r"hospital\w*|^id|id$|cod|code|codigo|index|unnamed|lat|lon|latitude|longitude|"
    r"wind|vento|press\w*|radia\w*|age|idade|edad"
)

# What tells rows of one date apart.
MUNICIPALITY = r"mun|munic\w*|city|cidade|ciudad|geocod\w*|ibge|codmun\w*"
CODE = r"code|codigo|cod"
RESIDENCE = r"res|resi\w*"
NOT_RESIDENCE = r"notif\w*|infec\w*"
REGION = (
    r"regions?|regiao|regional|bairros?|barrio|neighbou?rhood|distri[ct]\w*|place|local|zon[ae]|"
    r"departamento|provincia|localidade?|comuna"
)
GROUP = (
    r"sexo?|genero|gender|ages?|age ?gr\w*|idade|edad(es)?|faixa|fx|etari[ao]|etareo|raca|raza|"
    r"race|cor|etnia|s[oe]rot[iy]p\w*|gestante|escolaridade|evolucao|outcome|criterio"
)
DISEASE = (
    r"((id|co|nm|no|nome|nombre|tipo) )?"
    r"(agravo|doenca|disease|enfermedad|evento|arbovirose|arbovirus|illness|condition|cid ?(10)?)"
    r"( (name|nome|nombre|desc))?"
)

# A list of notifications. SINAN's own names come first.
SINAN_ONSET = r"dt sin pri|dt diagnostico sintoma"
ONSET = rf"{SINAN_ONSET}|onset|s[iy]mptoms?|sintomas?|sint|ini sin|reference date"
ONSET_WEEK = r"sem pri|semana (de |dos )?(inicio|primeiros )?sintomas?"
NOTIFIED = r"notif\w*|fec not"
ENTERED = r"digita\w*|entry|entered|report(ed)?"
CLOSED = r"encerra\w*|closed|closing|closure"
NUMBER = (
    r"(n|no|nu|num|numero|id|nr)( da| de)? notific(?!acoes|aciones)\w*|notification (id|number)"
)
DUPLICATE = r"nduplic n"
HOME = r"((id|co|cd|cod) )?(mn|mun) ?res\w*|co municipio residencia"
NOTIFIER = r"id municip|co municipio notificacao"
NEIGHBOURHOOD = r"((nm|no|nome) )?(bairro|barrio|neighbou?rhood)( (de )?res\w*| name)?"
NEIGHBOURHOOD_CODE = r"(id|co|cd|cod|codigo) bairro( res\w*)?"
CLASS = r"classi fin|(tp |final )?classifica(cao|tion)( final)?"

# Who is ill, and how badly.
AGE = r"nu idade n|(nu )?idade( (em )?anos)?|age( (in )?years)?|edad"
ADMITTED = r"hospitaliz\w*|st ocorreu hospitalizacao|internad[oa]|internacao|admitted"
ADMISSION = r"(dt|data)( d[ae])? interna\w*|admission date|date of admission"
OUTCOME = r"(tp )?evolucao( (do )?caso)?|outcome"
DEATH = r"(dt|data)( d[oe])? obito|date of death"
SEROTYPE = r"(tp )?s[oe]rot[iy]p[oe]"
TESTS = r"resul (soro|ns1|pcr|vi n)|res chiks[12]|tp result (exame|ns1|rtpcr|isolamento)"
DISTRICT = (
    r"((id|cd|co|cod|codigo|nm|no|nome) )?(distrit|distrito|ds|(health )?district)"
    r"( sanitario)?( res\w*)?"
)
