"""Modules that the command defers stay unloaded, and still work for whoever needs them."""

import os

SMALL = "run", "seropedica", "--set", "domain.mesh_size=4", "--set", "time.days=2", "--out", "out"
LISTED = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}


def test_a_run_loads_none_of_them(msirv, tmp_path):
    imports = msirv(*SMALL, env=LISTED).stderr
    assert "matplotlib.backends._backend_pdf_ps" in imports
    for package in "fontTools.subset.", "numpy.f2py.", "numpy.testing.", "pandas.", "rasterio":
        assert package not in imports
    assert b"/Type3" in (tmp_path / "out/figures/city.pdf").read_bytes()


def test_a_user_can_still_ask_for_truetype_fonts(msirv, tmp_path):
    (tmp_path / "matplotlibrc").write_text("pdf.fonttype: 42")
    assert "fontTools.subset." in msirv(*SMALL, env=LISTED).stderr
    assert b"/FontFile2" in (tmp_path / "out/figures/city.pdf").read_bytes()
