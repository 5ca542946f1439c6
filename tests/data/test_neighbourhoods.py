"""Neighbourhoods as clerks type them. Every name in departments/ is invented."""

import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from msirv_fenicsx.data.cases import read_cases
from msirv_fenicsx.data.cases.neighbourhoods import NAMES_HEADER, split_by_region
from msirv_fenicsx.data.places.spelling import Gazetteer
from msirv_fenicsx.errors import InputError
from msirv_fenicsx.store.folder import write_csv

FILES = Path(__file__).with_name("departments")
TWO = ["Vale Claro", "Três Ipês"]
NAMES = (
    "Parque Rio Manso;Jardim América;Vila América;Vila Nova;Nossa Senhora de Fátima;Santa Rita "
    "I;Santa Rita II;Santa Rita III;Conjunto Habitacional São Luís;Residencial das "
    "Flores;Centro;Alto do Céu;Sete de Setembro;1º de Maio;Santa Maria;São José;Presidente "
    "Vargas;Pau-d'Alho;Setor A;Setor E;Asa Norte;Santa Rosália;Parque 10;Pq. Aurora;Cohab "
    "V;Ibura;Cidade Jardim;Chácaras Reunidas Brasil Novo"
)
MAP = NAMES.split(";")


@pytest.mark.parametrize(
    ("region", "typed"),
    [
        ("Parque Rio Manso", "PQ RIO MANSO;PQ.RIO MANSO;RIO MANSO;PARQE RIO MANSO;PRQ RIO MANÇO"),
        ("Parque Rio Manso", "PARQUERIO MANSO;RIO MASNO;P. RIO MANSO"),
        ("Jardim América", "JD AMERICA;JD. AMÉRICA;JARDIN AMERICA;JDM AMERIKA"),
        ("Vila América", "VL AMERICA;V AMERICA;V. AMERICA"),
        ("Vila Nova", "VILANOVA;V NOVA;BAIRRO VILA NOVA"),
        (
            "Nossa Senhora de Fátima",
            "N. SRA. DE FATIMA;N S FATIMA;NSA SRA FATIMA;FATIMA;N.S. DE FATIMA",
        ),
        ("Santa Rita I", "STA RITA 1;SANTA RITA 01;STA. RITA I;SANTA RITA UM;SANTA RITA Nº 1"),
        ("Santa Rita II", "STA RITA 2;SANTA RITA2;SANTA RITA ll;SANTA RTIA II;S RITA II"),
        ("Conjunto Habitacional São Luís", "CONJ SAO LUIZ;CJ. HAB. S. LUIS;SAO LUIZ"),
        ("Residencial das Flores", "RES FLORES;RES. DAS FLORES;FLORES;DAS FLORES"),
        ("Centro", "CENTRO.;CENTOR;012 - CENTRO;CENTRO (VALE CLARO);CENTRO - RJ;B. CENTRO;CETRO"),
        ("Alto do Céu", "ALTO CEU;ALTO DO CÉO"),
        ("Sete de Setembro", "7 DE SETEMBRO;07 SETEMBRO"),
        ("1º de Maio", "PRIMEIRO DE MAIO;1 DE MAIO;1° DE MAIO"),
        ("Presidente Vargas", "PRES. VARGAS;PRESID VARGAS"),
        ("Pau-d'Alho", "PAU D ALHO;PAU DALHO;PAU DE ALHO"),
        ("Setor E", "ST E"),
        ("Parque 10", "PQ DEZ;PARQUE X"),
        ("Pq. Aurora", "PARQUE AURORA;AURORA"),
        ("Cohab V", "COHAB 5"),
        ("Cidade Jardim", "CID JD"),
        ("Chácaras Reunidas Brasil Novo", "CHACARAS REUNIDAS BRASIL NOV"),
        (None, "SANTA RITA;STA RITA IV;SANTA RITA 11;AMERICA;PARQUE AMERICA;SANTA MARTA;SAO JOAO"),
        (None, "SETOR B;ASA SUL;SANTA ROSA;COHAB;COHAB VI;PARQUE;VILA;CIDADE;ZONA RURAL;.;0;("),
        (None, "CENTRO/IBURA;CENTRO NORTE;IBURA (II);VILA AURORA;VILA NOVA II;BAIRRO NOVO"),
    ],
)
def test_what_a_name_means(region, typed):
    guess = Gazetteer(MAP).guess
    assert {name: guess(name).region for name in typed.split(";")} == dict.fromkeys(
        typed.split(";"), region
    )


def test_no_real_neighbourhood_is_taken_for_another(shared):
    """Each is struck from its map in turn, as if it lay outside; and is found after one slip."""
    features = json.loads((shared / "recife/bairros.geojson").read_text("utf-8"))["features"]
    names = [feature["properties"]["nome_bairro"] for feature in features]
    taken = [Gazetteer(sorted(set(names) - {name})).guess(name).region for name in names]
    assert set(taken) == {None, "CABANGA", "CAXANGA"}  # These two do lie one letter apart.
    guess = Gazetteer(names).guess
    found = {name: guess(name[:-3] + name[-2:]).region for name in names}
    assert all(region in (name, None) for name, region in found.items())
    assert sum(map(bool, found.values())) > 0.9 * len(names)


@pytest.fixture
def listing(tmp_path):
    def read(sizes, header="NM_BAIRRO"):
        rows = [
            f"{date(2024, 1, 7) + timedelta(k % 28)};{name}\n"
            for name, size in sizes.items()
            for k in range(size)
        ]
        (tmp_path / "c.csv").write_text(f"DT_SIN_PRI;{header}\n{''.join(rows)}", "utf-8")
        return read_cases(tmp_path / "c.csv")

    return read


def test_an_abbreviated_neighbourhood_keeps_its_cases():
    regions = [*TWO, "Pedra Alta", "Parque Rio Manso"]
    split = split_by_region(read_cases(FILES / "abbreviated_neighbourhood.csv"), regions)
    assert split.counts.sum(axis=0).tolist() == [89, 95, 77, 87] and split.matched_share == 1
    assert ("PQ RIO MANSO", "Parque Rio Manso", 87, "") in split.names


def test_a_blank_neighbourhood_leaves_only_the_split():
    split = split_by_region(read_cases(FILES / "blank_neighbourhood_at_peak.csv"), TWO)
    assert (split.total.sum(), split.counts.sum(), split.unknown) == (348, 240, ())
    assert split.notes[0].startswith("108 cases give no neighbourhood")


def test_codes_match_where_the_map_has_them(listing):
    cases = read_cases(FILES / "id_bairro_only.csv")
    split = split_by_region(cases, TWO, {"Vale Claro": "002", "Três Ipês": "1.0"})
    assert split.counts.sum(axis=0).tolist() == [174, 174]
    split = split_by_region(cases, TWO)
    assert split.matched_share == 0 and split.total.sum() == 348 and "ID_BAIRRO" in split.notes[0]

    cases = listing({"VALE CLARO;7": 9, ";7": 3, "MORRO;8": 5}, "NM_BAIRRO;ID_BAIRRO")
    right = split_by_region(cases, TWO, {"Vale Claro": "7", "Três Ipês": "8"})
    assert right.counts.sum(axis=0).tolist() == [12, 5]
    wrong = split_by_region(cases, TWO, {"Vale Claro": "8", "Três Ipês": "7"})
    assert_array_equal(wrong.counts.sum(axis=0), [12, np.nan])
    assert "are not those of ID_BAIRRO" in wrong.notes[0]


@pytest.mark.parametrize(
    ("sizes", "unknown"),
    [
        ({"CENTRO": 200, "STA RITA 1": 90, "XYZ": 2}, ()),
        ({"CENTRO": 200, "STA RITA 1": 90, "XYZ": 40}, ("Santa Rita II",)),
        ({"CENTRO": 200, "STA RITA 1": 90, "": 200}, ("Santa Rita II",)),
        ({"CENTRO": 200, "STA RITA 1": 2, "STA RITA 2": 1, "STA RITA": 80}, tuple(MAP[5:7])),
        # A name that may mean either hides them only if it has more cases than both together.
        ({"CENTRO": 200, "STA RITA 1": 30, "STA RITA 2": 20, "STA RITA": 50}, ()),
        ({"CENTRO": 200, "STA RITA 1": 30, "STA RITA 2": 20, "STA RITA": 51}, tuple(MAP[5:7])),
    ],
)
def test_a_region_among_many_unmatched_is_unknown_and_not_low(listing, sizes, unknown):
    regions = ["Centro", *MAP[5:7]]
    split = split_by_region(listing(sizes), regions)
    assert split.unknown == unknown and split.total.sum() == sum(sizes.values())
    assert np.isnan(split.counts).all(axis=0).tolist() == [name in unknown for name in regions]


def test_a_visitors_neighbourhood_is_not_the_towns(listing):
    cases = listing({"CENTRO;990010": 50, "CENTRO;990020": 4}, "NM_BAIRRO;ID_MN_RESI")
    split = split_by_region(cases, ["Centro", "Ibura"])
    assert (split.total.sum(), split.counts.sum()) == (54, 50)


@pytest.mark.parametrize("slip", ["IBURA.", "IBURRA", "IBRUA", "FORA", ""])
@pytest.mark.parametrize("extra", [True, False])
def test_one_slip_in_a_table_by_region_leaves_the_totals(tmp_path, slip, extra):
    weeks = [date(2024, 1, 7) + timedelta(weeks=k) for k in range(6)]
    rows = [f"{week},{name},{n}" for week in weeks for name, n in (("IBURA", 3), ("CENTRO", 4))]
    rows[4:5] = (
        [f"{weeks[2]},IBURA,2", f"{weeks[2]},{slip},1"] if extra else [f"{weeks[2]},{slip},3"]
    )
    (tmp_path / "c.csv").write_text("\n".join(["date,bairro,cases", *rows]))
    cases = read_cases(tmp_path / "c.csv")
    split = split_by_region(cases, ["Ibura", "Centro", "Várzea"])
    assert cases.total.tolist() == split.total.tolist() == [7] * 6 and split.unknown == ("Várzea",)
    assert split.counts[2, 0] == (3 if slip.startswith("IB") else 2 * extra)


@pytest.mark.parametrize("saved", ["as written", "semicolons", "xlsx"])
def test_the_table_of_names_is_corrected_once(listing, tmp_path, saved):
    cases = listing({"CENTRO": 9, "STA RITA": 8, "=MORRO, ALTO": 7, "CENTOR": 6, "007": 5})
    regions = ["Centro", *MAP[5:7]]
    edits = {
        "STA RITA": "santa rita ii",
        "=MORRO, ALTO": "Santa Rita I",
        "CENTOR": "",
        "7": "Centro",
    }
    rows = [
        row._replace(match=edits.get(row.name.lstrip("0"), row.match))
        for row in split_by_region(cases, regions).names
    ]
    rows.append(("SÍTIO VELHO", "Centro", 1, ""))
    path = tmp_path / "names.csv"
    write_csv(path, NAMES_HEADER, rows)
    if saved == "semicolons":
        lines = (f"{match};{name.lstrip('0')}" for name, match, *_ in [NAMES_HEADER, *rows])
        path.write_text("\r\n".join(lines), "cp1252")
    elif saved == "xlsx":
        book = openpyxl.Workbook()
        for name, *rest in [["My table"], NAMES_HEADER, *rows]:
            book.active.append([f"'{name}" if name[0] == "=" else name, *rest])
        book.save(path)
    split = split_by_region(cases, regions, corrections=path)
    assert split.counts.sum(axis=0).tolist() == [14, 7, 8]
    assert split.names[0][:3] == ("CENTOR", "", 6) and split.names[-1][:2] == rows[-1][:2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,match\nA,Centor\n", "line 2: the map has no region 'Centor'. Did you mean 'Centro'"),
        ("name,match\nA,Centro\na,\n", "line 3: 'a' has another match on line 2"),
        ("A,Centro\n", "no header with 'name' and 'match'"),
    ],
)
def test_a_fault_in_the_table_of_names_is_placed(listing, tmp_path, text, message):
    (tmp_path / "names.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        split_by_region(listing({"A": 1, "B": 1}), ["Centro"], corrections=tmp_path / "names.csv")
