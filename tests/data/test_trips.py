"""Tables of trips, as people save them."""

import numpy as np
import pytest
from pytest import approx

from msirv_fenicsx import InputError
from msirv_fenicsx.data.places.trips import read_trips

REGIONS = "Boa Viagem", "Jardim São Paulo", "Várzea"
TRIPS = np.array([[1200, 30, 0], [5, 70, 8], [0, 9, 40]])
PAIRS = [(REGIONS[i], REGIONS[j], n) for (i, j), n in np.ndenumerate(TRIPS) if n]


def read(tmp_path, text, regions=REGIONS, encoding="utf-8"):
    (tmp_path / "trips.csv").write_bytes(text.encode(encoding))
    return read_trips(tmp_path / "trips.csv", regions)


def long(header, row):
    return "\n".join([header, *(row.format(*pair) for pair in PAIRS)])


MATRIX = """\
,Boa Viagem,Jardim São Paulo,Várzea
Boa Viagem,1200,30,0
Jardim São Paulo,5,70,8
Várzea,0,9,40
"""
SURVEY = """\
Pesquisa origem-destino

Origem \\ Destino;VARZEA;JD SAO PAULO;BOA VIAGEM;Total
Boa Viajem;-;30;1.200;1.230
Várzea;40;9;;49
Jd. São Paulo;8;70;5;83
Total;48;109;1.205;1.362
Fonte: prefeitura
"""
TURNED = """\
destination,Boa Viagem,Jardim São Paulo,Várzea
Boa Viagem,1200,5,0
Jardim São Paulo,30,70,9
Várzea,0,8,40
"""


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (long("origin,destination,trips", "{},{},{}"), None),
        (long("Viagens;Bairro de destino;Bairro de origem;Ano", "{2};{1};{0};2021"), None),
        (long("cod_origem,origem,cod_destino,destino,viagens", "1,{},2,{},{}"), None),
        (long("de;para;viagens", "{};{};{}"), None),
        (long("origem,destino,viagens de casa para trabalho", "{},{},{}"), None),
        (long("from,to,n", "{},{},{}") + "\nVárzea,Total,49", "column 'n'"),
        (long("origin,destination,trips", "{0},{1},1\n{0},{1},{2}"), "added up"),
        (MATRIX, None),
        ("origin" + MATRIX, None),
        (MATRIX.replace(",0,", ",n/a,"), "no number count as no trips"),
        ("Remarks,zone" + MATRIX.replace("\n", "\nchecked,", 3), None),
        (SURVEY, "JD SAO PAULO → Jardim São Paulo"),
        (TURNED, "rows were read as destinations"),
    ],
)
def test_layouts(tmp_path, text, note):
    trips, notes = read(tmp_path, text, encoding="cp1252")
    assert trips == approx(TRIPS + (TRIPS > 0) * (note == "added up"))
    assert note in " ".join(notes) if note else not notes


def test_a_sparse_matrix_and_one_of_numbered_zones(tmp_path):
    sparse = ",a,b,c,d\na,5,,,\nb,,,1,\nc,,,,2\nd,3,,,\n"
    assert read(tmp_path, sparse, "abcd")[0].sum(axis=0) == approx([8, 0, 1, 2])
    zones = "zone,1,2,3\n1,5,6,7\n2,8,9,10\n3,2,3,4\n"
    assert read(tmp_path, zones, "123")[0][0] == approx([5, 6, 7])
    shares = ",a,b\na,0.875,0.125\nb,0.250,0.750\n"
    assert read(tmp_path, shares, "ab")[0][0] == approx([0.875, 0.125])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (long("origin,destination,trips", "{},{},-{}"), "line 2, column 'trips': -1200 is neg"),
        (MATRIX.replace(",70", ",-70"), "line 3, column 'Jardim São Paulo': -70 is negative"),
        (MATRIX.replace("\nVárzea", "\nOlinda"), "line 4.*no region 'Olinda'"),
        (MATRIX.replace(",Várzea", ",Olinda"), "in the header, the map has no region 'Olinda'"),
        (MATRIX.replace(",Várzea", ",BOA VIAGEM"), "has two columns"),
        (MATRIX.replace(",Várzea", ",B. Viagem"), "it could be Boa Viagem"),
        (MATRIX.replace("\nVárzea", "\nBOA VIAGEM"), "line 4: this region is also on line 2"),
        ("origin,destination,trips\nVárzea,Olinda,3", "line 2, column 'destination'.*'Olinda'"),
        ("origin,destination,trips\nVárzea,Várzea,3\nVárzea,,3", "line 3.*names no region"),
        (long("origin,destination,trips", "{},{},{}").replace(",70", ","), "line 5.*no number"),
        (long("origin,destination,trips", "{},{},{}") + "\nVárzea,Várzea,few", "line 9.*'few'"),
        (long("origin,destination,trips", "{},{},0"), "it has no trips"),
        (long("from,to,trips", "{},{},{}").replace("1200", "#DIV/0!"), "line 2, column 'trips'"),
        (long("origin,destination,bus,car", "{},{},{},3"), "several columns could be the trips"),
        (long("a,b,c", "{},{},{}"), "Name the columns 'origin,destination,trips'"),
        ("\n".join("{},{},{}".format(*pair) for pair in PAIRS), "origin,destination,trips"),
    ],
)
def test_mistakes(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"trips\.csv.*{message}"):
        read(tmp_path, text)
