"""Population tables are matched to regions by name."""

import json

import pytest

from msirv_fenicsx.data.places.population import read_population
from msirv_fenicsx.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(text, **choices):
        (tmp_path / "p.csv").write_text(text, encoding="utf-8")
        return read_population(tmp_path / "p.csv", ["Várzea", "São José"], **choices)

    return read


def test_recifes_census_matches_its_neighbourhoods(shared):
    features = json.loads((shared / "recife/bairros.geojson").read_bytes())["features"]
    names = [feature["properties"]["nome_bairro"] for feature in features]
    people, notes = read_population(shared / "recife/census_2022.csv", names)
    assert (len(people), sum(people.values()), notes) == (94, 1_488_920, ())


def test_names_left_over_on_both_sides_are_listed(read):
    people, notes = read("Bairro;Área;População\nSAO  JOSE;3,2;8.688\nPina;6,3;29.195\nTotal;;1\n")
    assert people == {"São José": 8688}
    assert notes[-2:] == (
        "p.csv: regions with no row: Várzea.",
        "p.csv: rows that match no region: Pina.",
    )


def test_columns_can_be_chosen(read):
    text = "old,new,2010,2022\nVárzea,São José,1,2\nSão José,Várzea,3,4\n"
    with pytest.raises(InputError, match="the names: 'old', 'new'"):
        read(text)
    with pytest.raises(InputError, match="the population: '2010', '2022'"):
        read(text, name_column="new")
    assert read(text, name_column="new", column="2022") == ({"Várzea": 4, "São José": 2}, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,pop\nVárzea,1\nVARZEA,2\n", "line 3.*also on line 2"),
        ("name,pop\nVárzea,\nSão José,2\n", "line 2.*has no population"),
        ("name,pop\nPina,1\n", "no column holds the name of any region"),
        ("name,area\nVárzea,22\n", "no column for the population"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"p.csv.*{message}"):
        read(text)
