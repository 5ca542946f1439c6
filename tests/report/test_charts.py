"""One description of a chart, on a page and as a figure."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from matplotlib.dates import num2date
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal

from msirv_fenicsx.report.chart_json import to_json
from msirv_fenicsx.report.charts import Axis, Chart, Trace, places_of
from msirv_fenicsx.report.figures import lay_out
from msirv_fenicsx.report.page import Page, PagePart

SUNDAYS = [date(2024, 1, 7) + timedelta(weeks=k) for k in range(4)]
CASES = np.array([[1, 10, 11], [2, 20, 22], [np.nan, 30, 30], [4, 40, 44]])
EXPECTED = np.arange(12.0).reshape(4, 3) + 2
CHART = Chart(
    "Cases a week",
    SUNDAYS,
    [
        Trace("Expected", EXPECTED, band=(EXPECTED - 1, EXPECTED + 3)),
        Trace("_Reported", CASES, "#222222", "dots"),
    ],
    places_of(["west", "east"], np.array([100.0, 900.0])),
    threshold=25,
    as_of=date(2024, 1, 20),
)


def drawn(*charts):
    canvas = Figure()
    lay_out(canvas, charts)
    return canvas


@pytest.mark.parametrize("shown", [0, 1, -1])
def test_the_page_and_the_figure_show_the_same_data(shown):
    chart = replace(CHART, shown=shown)
    page = to_json(chart)
    canvas = drawn(chart)
    (axes,) = canvas.axes
    *lines, threshold, as_of = axes.lines
    expected, low, high, cases = np.array(page["places"][page["first"]]["columns"], float)

    assert_array_equal([expected, cases], [EXPECTED[:, shown], CASES[:, shown]])
    assert_array_equal([line.get_ydata() for line in lines], [expected, cases])
    x = lines[0].get_xdata()
    (band,) = axes.collections[0].get_paths()
    assert {*map(tuple, band.vertices)} == {*zip(x, low, strict=True), *zip(x, high, strict=True)}

    assert [moment.date() for moment in num2date(x)] == SUNDAYS
    assert all(f"{day} to" in name for day, name in zip(SUNDAYS, page["when"], strict=True))
    assert threshold.get_ydata()[0] == page["threshold"] == 25
    assert num2date(as_of.get_xdata()[0]).date() == CHART.as_of and page["cut"] == 2

    assert axes.get_title() == page["title"]
    assert [line.get_color() for line in lines] == [one["colour"] for one in page["series"]]
    labels = [*(one["label"] for one in page["series"]), page["cutLabel"]]
    assert [text.get_text() for text in canvas.legends[0].get_texts()] == labels


@pytest.mark.parametrize(("top", "scale"), [(300, "linear"), (9000, "function")])
def test_a_high_band_stays_whole_on_a_square_root_axis(top, scale):
    trace = Trace("", np.array([100, np.nan, 90, 80]), band=(np.zeros(4), np.full(4, top)))
    (axes,) = drawn(Chart("", SUNDAYS, [trace])).axes
    assert axes.get_yscale() == scale and axes.get_ylim()[0] == 0 and axes.get_ylim()[1] >= top


def test_a_lone_day_shows_as_a_dot_between_its_neighbours():
    (axes,) = drawn(Chart("", SUNDAYS[:1], [Trace("", np.ones(1))])).axes
    assert axes.lines[0].get_marker() == "o" and np.ptp(axes.get_xlim()) == 2


def test_panels_share_a_legend_that_repeats_no_title():
    alone = Chart("Rain", SUNDAYS, [Trace("Rain", np.ones(4), kind="bars")])
    (legend,) = drawn(CHART, CHART, alone).legends
    assert len(legend.get_texts()) == 3 and not drawn(alone).legends


def test_both_axes_reach_as_high_as_they_are_told(opened, tmp_path):
    axis = Axis("Budget", np.arange(3), "abc")
    chart = Chart("", axis, [Trace("", np.array([1.0, 2, 3]), kind="bars")], up_to=100)
    Page("", "", [], [PagePart("", charts=[chart])]).write(tmp_path)
    top = float(opened(tmp_path).get_attribute(".chart", "data-top"))
    assert drawn(chart).axes[0].get_ylim() == (0, top) and top >= 100
