"""Reading GIS files as people bring them."""

import json
import zipfile

import numpy as np
import pytest
import shapely
from pyogrio.raw import write
from pyproj import Geod, Transformer
from shapely import box
from shapely.geometry import mapping

from msirv_fenicsx.errors import InputError
from msirv_fenicsx.gis.boundary import describe_fields, read_boundary

pytestmark = pytest.mark.filterwarnings("ignore:'crs' was not provided")

SHAPES = [box(-43.70, -22.80, -43.68, -22.78), box(-43.68, -22.80, -43.64, -22.78)]
FIELDS = {"NOME": ["São João", "Boa Esperança"], "POP": [100, 250], "COD": [3305554, 3302007]}
AREAS = [Geod(ellps="WGS84").geometry_area_perimeter(shape)[0] / 1e6 for shape in SHAPES]


def in_crs(crs):
    move = Transformer.from_crs(4326, crs, always_xy=True).transform
    return shapely.transform(SHAPES, move, interleaved=False)


def saved(path, shapes=SHAPES, crs="EPSG:4326", **options):
    columns = [np.array(v, object if k == "NOME" else None) for k, v in FIELDS.items()]
    kind = "Polygon Z" if shapely.has_z(shapes[0]) else "Polygon"
    write(path, shapely.to_wkb(shapes), columns, [*FIELDS], crs=crs, geometry_type=kind, **options)
    return path


def geojson(folder, shapes=SHAPES, fields=FIELDS, encoding="utf-8", **members):
    features = [
        {
            "type": "Feature",
            "properties": {name: values[k] for name, values in fields.items()},
            "geometry": shape and mapping(shape),
        }
        for k, shape in enumerate(shapes)
    ]
    content = {"type": "FeatureCollection", **members, "features": features}
    (folder / "a.geojson").write_text(json.dumps(content, ensure_ascii=False), encoding)
    return folder / "a.geojson"


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"inner/{file.name}")
            archive.writestr(f"__MACOSX/inner/._{file.name}", "junk")
    return path


def assert_town(path, **options):
    boundary = read_boundary(path, region_field="nome", population_field="pop", **options)
    assert boundary.populations == {"São João": 100, "Boa Esperança": 250}
    assert [shape.area for shape in boundary.shapes.values()] == pytest.approx(AREAS, rel=1e-4)
    assert boundary.origin == pytest.approx((-43.67, -22.79), abs=1e-4)
    return " ".join(boundary.notes)


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson"])
@pytest.mark.parametrize("crs", ["EPSG:4674", "EPSG:31983", "EPSG:29193", "EPSG:3857"])
def test_formats_and_coordinate_systems(tmp_path, suffix, crs):
    path = saved(tmp_path / f"a.{suffix}", shapely.force_3d(in_crs(crs), 30), crs)
    assert assert_town(path) == ""
    assert_town(zipped(tmp_path / "all.zip", list(tmp_path.iterdir())))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_encodings(tmp_path, encoding):
    assert_town(geojson(tmp_path, encoding=encoding))


@pytest.mark.parametrize("cpg", [None, "UTF-8"])
@pytest.mark.parametrize("encoding", ["UTF-8", "CP1252", "CP850"])
def test_a_shapefile_with_parts_missing_or_wrong(tmp_path, encoding, cpg):
    path = saved(tmp_path / "a.shp", encoding=encoding)
    for suffix in (".shx", ".prj", ".cpg"):
        path.with_suffix(suffix).unlink()
    path.with_suffix(".dbf").rename(tmp_path / "A.DBF")
    if cpg:
        path.with_suffix(".cpg").write_text(cpg)
    assert "were assumed" in assert_town(path)
    assert not path.with_suffix(".shx").exists()


@pytest.mark.parametrize("part", [".shp", ".dbf"])
def test_a_shapefile_cut_short(tmp_path, part):
    cut = saved(tmp_path / "a.shp").with_suffix(part)
    cut.write_bytes(cut.read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        read_boundary(tmp_path / "a.shp")


def test_kml_folders_are_read_together_and_links_are_not(tmp_path):
    folders = "".join(
        f"<Folder><name>zone {people}</name><Placemark><ExtendedData>"
        f"<Data name='nome'><value>{name}</value></Data>"
        f"<Data name='pop'><value>{people}</value></Data></ExtendedData>"
        "<Polygon><outerBoundaryIs><LinearRing><coordinates>"
        + " ".join(f"{x},{y},0" for x, y in shape.exterior.coords[:-1])
        + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>"
        for shape, name, people in zip(SHAPES, FIELDS["NOME"], FIELDS["POP"], strict=True)
    )
    link = "<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"
    path = tmp_path / "doc.kml"
    path.write_text(f"<kml><Document>{folders}{link}</Document></kml>", "utf-8")
    assert "not followed" in assert_town(path)
    assert_town(zipped(tmp_path / "a.kmz", [path]))
    assert read_boundary(path, layer="Zone 250").shapes["city"].area == pytest.approx(AREAS[1])


def test_kml_with_a_schema(tmp_path):
    assert_town(saved(tmp_path / "a.kml", driver="KML"))


def test_several_layers_must_be_chosen_from(tmp_path):
    path = saved(tmp_path / "a.gpkg", layer="bairros")
    saved(path, SHAPES[::-1], layer="setores")
    with pytest.raises(InputError, match="several layers of polygons: bairros, setores"):
        read_boundary(path)
    with pytest.raises(InputError, match="Did you mean 'bairros'"):
        read_boundary(path, layer="bairro")
    assert_town(path, layer="Bairros")


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson"])
def test_metres_with_no_crs_are_asked_about(tmp_path, suffix):
    path = saved(tmp_path / f"a.{suffix}", in_crs(31983), None)
    with pytest.raises(InputError, match=r"domain\.crs"):
        read_boundary(path)
    assert_town(path, crs="31983")


def test_a_local_grid_is_not_taken_for_degrees(tmp_path):
    path = geojson(tmp_path, [box(0, 0, 10, 4)])
    with pytest.raises(InputError, match="local grid"):
        read_boundary(path)
    boundary = read_boundary(path, crs="km")
    assert (boundary.shapes["city"].area, boundary.origin) == (40, None)


def test_a_wrong_crs_is_caught_and_can_be_overridden(tmp_path):
    path = saved(tmp_path / "a.shp", crs="EPSG:31983")
    with pytest.raises(InputError, match="does not fit"):
        read_boundary(path)
    with pytest.raises(InputError, match="not a known"):
        read_boundary(path, crs="foo")
    assert "it was read as WGS84" in assert_town(path, crs="WGS84")


def test_swapped_axes(tmp_path):
    with pytest.raises(InputError, match="longitude first"):
        read_boundary(geojson(tmp_path, shapely.transform(SHAPES, np.fliplr)))


def test_the_date_line(tmp_path):
    halves = [box(179.9, -17, 180, -16.9), box(-180, -17, -179.9, -16.9)]
    area = 2 * Geod(ellps="WGS84").geometry_area_perimeter(halves[0])[0] / 1e6
    assert read_boundary(geojson(tmp_path, halves)).shapes["city"].area == pytest.approx(area, 1e-4)


def test_odd_features_are_mended_or_reported(tmp_path):
    bow_tie = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    mixed = shapely.GeometryCollection([box(2, 0, 3, 1), shapely.Point(9, 9)])
    shapes = [bow_tie, mixed, box(3, 0, 4, 1), None, shapely.Point(1, 1), box(4, 0, 5, 1)]
    fields = {"n": ["tie", "Sé", " SE", "void", "well", None], "p": [1, "2,5", 3, 4, None, 6]}
    path = geojson(tmp_path, shapes, fields)
    boundary = read_boundary(path, region_field="n", population_field="p", crs="km")
    assert {k: v.area for k, v in boundary.shapes.items()} == {"tie": 2, "Sé": 2, "unnamed": 1}
    assert boundary.populations == {"tie": 1, "Sé": 5.5, "unnamed": 6}
    for phrase in ("repaired: tie", "left out: void, well", "joined: Sé", "no name"):
        assert phrase in " ".join(boundary.notes)


@pytest.mark.parametrize("value", [None, -1, "many", "1.234", "1,234"])
def test_a_bad_population_names_its_feature(tmp_path, value):
    with pytest.raises(InputError, match=r"a\.geojson, feature 2, field 'pop'"):
        read_boundary(geojson(tmp_path, fields={"POP": [1, value]}), population_field="pop")


@pytest.mark.parametrize(
    "select", ["sao  joao", "330555", {"cod": "3305554"}, {"Nome": "SÃO JOÃO"}]
)
def test_select(tmp_path, select):
    boundary = read_boundary(geojson(tmp_path), select=select)
    assert boundary.shapes["city"].area == pytest.approx(AREAS[0])


def test_a_selection_must_be_one_place(tmp_path):
    fields = {"town": ["Itaguaí", "Bom Jesus", "Bom Jesus"], "micro": ["Itaguaí", "Itaguaí", "x"]}
    path = geojson(tmp_path, [*SHAPES, box(-40, -10, -39.9, -9.9)], fields)
    for select, message in [
        ("itaguai", r"town \(1\), micro \(2\)"),
        ("Bom Jesus", "2 places far apart"),
        ("Itaguay", "Did you mean 'Itaguaí'"),
    ]:
        with pytest.raises(InputError, match=message):
            read_boundary(path, select=select)


def test_fields_are_described(tmp_path):
    path = geojson(tmp_path)
    assert describe_fields(path)["COD"] == ["3305554", "3302007"]
    with pytest.raises(InputError, match="NOME: São João, Boa Esperança"):
        read_boundary(path, region_field="bairro")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("a;b\n1;2", "no known format"),
        ('{"type": "Polygon",\n', "line 2"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no polygons"),
        ('{"type": "FeatureCollection", "features": []}', "no polygons"),
        ('{"type": "Banana"}', "damaged"),
        ("<kml><Document>", "not valid KML"),
        ("<kml><coordinates>-43,7,-22,8</coordinates></kml>", "not a position"),
        ("PK\3\4", "cannot unzip"),
        ("SQLite format 3\0", "damaged"),
        (
            "<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource relativeToVRT='1'>a.geojson"
            "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>",
            "not KML",
        ),
    ],
)
def test_what_is_not_a_boundary(tmp_path, content, message):
    geojson(tmp_path)
    (tmp_path / "b.geojson").write_text(content)
    with pytest.raises(InputError, match=rf"b\.geojson.*{message}"):
        read_boundary(tmp_path / "b.geojson")


@pytest.mark.parametrize(
    ("old", "new"), [("-43.7,", "null,"), ('"Polygon"', '"Poligon"'), ('"Feature"', '"feature "')]
)
def test_a_malformed_feature_is_not_passed_over(tmp_path, old, new):
    path = geojson(tmp_path)
    path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match="feature 1"):
        read_boundary(path)


def test_virtual_paths_and_linked_systems_are_not_followed(tmp_path):
    path = geojson(tmp_path, crs={"type": "link", "properties": {"href": "a.prj"}})
    with pytest.raises(InputError, match="no usable coordinate system"):
        read_boundary(path)
    for address in (f"/vsizip/{zipped(tmp_path / 'a.zip', [path])}", path.as_uri()):
        with pytest.raises(InputError, match="only files on this computer"):
            read_boundary(address)


def test_the_size_limit_holds_inside_a_zip(tmp_path, monkeypatch):
    path = zipped(tmp_path / "a.zip", [geojson(tmp_path, padding=" " * 2_000_000)])
    monkeypatch.setenv("MSIRV_MAX_FILE_MB", "1")
    with pytest.raises(InputError, match=r"unpacks to 2\.0 MB"):
        read_boundary(path)


@pytest.mark.parametrize(
    "file",
    ["seropedica/boundary_earlier", "recife/bairros", "boundaries/angra_dos_reis"],
)
def test_real_areas_are_those_on_the_ellipsoid(shared, file):
    path = shared / f"{file}.geojson"
    land = shapely.orient_polygons(shapely.union_all(shapely.from_geojson(path.read_bytes())))
    area = Geod(ellps="WGS84").geometry_area_perimeter(land)[0] / 1e6
    assert read_boundary(path).shapes["city"].area == pytest.approx(area, rel=1e-6)


def test_real_populations(shared):
    path = shared / "boundaries/NY8_utm18.gpkg"
    boundary = read_boundary(path, region_field="areaname", population_field="pop8")
    assert sum(boundary.populations.values()) == 1_057_673
