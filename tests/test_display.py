"""The book's figures, sliders and tables."""

import base64
import re

import pytest

import procurement as pc
from procurement.display import bids_and_payments, figure, figures, slider, table, text


@pytest.fixture
def shown(monkeypatch):
    shown = []
    for module in (figures, text):
        monkeypatch.setattr(module, "display", shown.append)
    return shown


def draw_line(axes, slope=1):
    axes.plot([0, 1], [0, slope])
    axes.set(xlabel="x", ylabel="y")


def test_in_jupyter_a_slider_redraws(shown, monkeypatch):
    monkeypatch.delenv(figures.STATIC_FLAG, raising=False)
    slider("slope", [1, 2, 3], "A line", start=2)(draw_line)
    control, picture = shown[0].children
    before = picture.value
    control.index = 2
    assert "slope: 2" in before and "slope: 3" in picture.value
    assert before.partition("src=")[2] != picture.value.partition("src=")[2]


def test_in_the_build_a_slider_has_one_visible_frame(shown, monkeypatch):
    monkeypatch.setenv(figures.STATIC_FLAG, "1")
    slider("slope", [1, 2, 3], "A line", start=2)(draw_line)
    frames = re.findall("<img[^>]*>", shown[0].data)
    assert [" hidden " in frame for frame in frames] == [True, False, True]


def test_a_figure_needs_axis_labels():
    with pytest.raises(ValueError, match="label"):
        figure("A line")(lambda axes: axes.plot([0, 1]))


@pytest.mark.parametrize("name", ["$5 or $6", r"$\frac$", r"$\mathdefault{x$"])
def test_a_name_stays_text_in_a_figure(shown, name):
    outcome = pc.sealed_bid(pc.BudgetAdditive({name: 5}), {name: 1})
    figure("Bars")(lambda axes: bids_and_payments(axes, outcome))
    svg = base64.b64decode(re.search('base64,([^"]*)', shown[0].data)[1]).decode()
    assert svg.count(f"<!-- {name} -->") == 1
    assert "Oblique" not in svg  # the font of formulas


def test_a_name_stays_text_in_a_table(shown):
    table([{"seller": "<b>x</b>", "bid": 1234.5}])
    assert "&lt;b&gt;x" in shown[0].data and "1,234.5" in shown[0].data
