import math
import re
from datetime import date
from itertools import combinations
from xml.etree import ElementTree

import pytest

from zos_web.engine.evidence.exceedance import Exceedance
from zos_web.engine.schema.errors import read
from zos_web.engine.schema.scope import Scope
from zos_web.pictures import network, scheme
from zos_web.pictures.axes import date_scale, scale_for
from zos_web.pictures.bars import Bar, bar_chart
from zos_web.pictures.charts import MAX_BARS, Band, Mark, Series, distribution, line_chart
from zos_web.pictures.exceedance import exceedance
from zos_web.pictures.measures import Measured, fuzzy_result, measures
from zos_web.pictures.svg import BLUE, RED, size_of, with_footnote
from zos_web.pictures.tree import BOX, HEAT, Branch, legend, tree

SVG = "{http://www.w3.org/2000/svg}"
NASTY = '<script>"&\x0b'
FIGURES = {"probability": 1e-4, "possibility": 0.01, "necessity": 0.0, "bounds": [1e-5, 1e-3]}


def laws(impact, susceptibility, **more):
    return read(Exceedance, {"impact": impact, "susceptibility": susceptibility, **more}).laws(Scope({}))


def found(svg, tag, **attributes):
    elements = ElementTree.fromstring(svg).iter(SVG + tag)
    return [one for one in elements if attributes.items() <= one.attrib.items()]


def check_drawable(svg):
    width, height = size_of(svg)
    assert not re.search(r"\b(nan|inf)\b", svg)
    for element in ElementTree.fromstring(svg).iter():
        for name, limit in (("x", width), ("cx", width), ("x1", width), ("y", height), ("cy", height)):
            assert 0 <= float(element.get(name, 0)) <= limit + 1


PICTURES = {
    "line": lambda t: line_chart(t, [1, 2], [Series(t, [1, 2])], band=Band(t, [0, 1], [2, 3]), x_label=t, y_label=t),
    "distribution": lambda t: distribution(t, [0, 1], [0.9, 0.1], marks=[Mark(t, 2)]),
    "bars": lambda t: bar_chart(t, [Bar(t, [1, 2], t)], parts=[t, t]),
    "exceedance": lambda t: exceedance(*laws({"core": 1, "spread": 1}, {"core": 2, "spread": 1}), unit=t),
    "measures": lambda t: measures([Measured(t, FIGURES, 1e-6)]),
    "tree": lambda t: tree(t, Branch(t, [t], "and", 1, [Branch(t, hint=t, sign=t)], key=t, foldable=True), live=True),
    "legend": lambda t: legend(t, [("and", t), ("repeated", t)], t),
    "network": lambda t: network.network([t], "t", [network.Link(t, "t", t), network.Link("t", "t")]),
    "scheme": lambda t: scheme.scheme([scheme.Node("a", t), scheme.Node("b", t, t, [scheme.Input("a")])]),
    "footnote": lambda t: with_footnote(measures([Measured("y", FIGURES)]), t),
}


@pytest.mark.parametrize("draw", PICTURES.values(), ids=PICTURES)
def test_text_stays_text_and_nothing_needs_a_looser_policy(draw):
    svg = draw(NASTY)
    elements = list(ElementTree.fromstring(svg).iter())
    assert any('<script>"&' in (one.text or "") for one in elements)
    assert not {one.tag for one in elements} & {SVG + "script", SVG + "style"}
    assert not {name for one in elements for name in one.attrib} & {"style", "id", "href"}
    check_drawable(svg)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "values", [[], [0], [5], [0, 5e-324], [1e-300, 1], [-3, 1e100], [0.999985, 0.999986], [None, 2], [1e300, 1e300]]
)
def test_any_values_get_a_scale_with_distinct_ticks(values, log):
    scale = scale_for(values, "ru", log=log)
    texts = [text for _, text in scale.ticks]
    assert 2 <= len(texts) == len(set(texts)) <= 12
    assert all(0 <= scale(value) <= 1 for value in values if value is not None)


def test_ticks_are_round_and_local():
    assert [text for _, text in scale_for([0, 0.3], "ru", count=3).ticks] == ["0", "0,1", "0,2", "0,3"]
    assert [text for _, text in scale_for([2e-4, 0.5], "en", log=True).ticks] == ["10⁻⁴", "10⁻³", "0.01", "0.1", "1"]
    assert [text for _, text in date_scale([date(2020, 6, 1), date(2025, 6, 1)], "ru").ticks][:2] == ["2021", "2022"]


def test_measures_stand_at_their_powers_of_ten():
    svg = measures([Measured("y", FIGURES, 1e-6)])
    ticks = {one.text: float(one.get("x")) for one in found(svg, "text")}
    assert float(found(svg, "circle", fill=BLUE)[-1].get("cx")) == pytest.approx(ticks["10⁻⁴"])
    assert float(found(svg, "line", stroke=RED)[-1].get("x1")) == pytest.approx(ticks["10⁻⁶"])


def test_a_missing_probability_is_not_drawn_as_zero():
    svg = measures([Measured("y", {**FIGURES, "probability": None})])
    assert len(found(svg, "circle")) == 1  # the legend's


def test_bars_are_as_long_as_their_values_and_negative_ones_point_left():
    svg = bar_chart("t", [Bar("a", [2]), Bar("b", [1]), Bar("c", [-1])])
    (zero, two), (_, one), (left, minus) = [
        (float(r.get("x")), float(r.get("width"))) for r in found(svg, "rect", fill=BLUE)
    ]
    assert two == pytest.approx(2 * one, abs=0.05)
    assert left + minus == pytest.approx(zero, abs=0.05)


def test_a_gap_breaks_a_line_and_a_long_one_is_thinned():
    assert len(found(line_chart("t", range(5), [Series("", [1, 2, None, 2, 1])]), "path")) == 2
    assert len(line_chart("t", range(10_000), [Series("", [math.sin(x) for x in range(10_000)])])) < 50_000


def test_a_fine_distribution_is_summed_into_even_bars():
    bars = found(distribution("t", range(1000), [0.001] * 1000), "rect", fill=BLUE)
    assert 40 < len(bars) <= MAX_BARS + 1
    assert len({bar.get("height") for bar in bars[:-1]}) == 1


QUANTITIES = [
    {"core": 2, "spread": 0.5},
    {"core": 2, "spread": 0},
    {"core": 1e6, "spread": 1e-9},
    {"law": "lognormal", "median": 2, "sigma": 0.4},
    {"law": "lognormal", "median": 2, "sigma": 30},
    {"law": "weibull", "scale": 2, "shape": 0.3},
    {"law": "weibull", "scale": 2, "shape": 400},
    {"law": "uniform", "low": 1, "high": 3},
    {"law": "exponential", "mean": 2},
]


@pytest.mark.parametrize("attenuation", [1, 0])
@pytest.mark.parametrize("impact", QUANTITIES)
def test_every_law_is_drawn(impact, attenuation):
    check_drawable(exceedance(*laws(impact, QUANTITIES[0], attenuation=attenuation)))


def test_the_overlap_shows_only_where_the_laws_meet():
    def overlaps(core):
        return found(exceedance(*laws({"core": core, "spread": 0.5}, QUANTITIES[0])), "path", fill=RED)

    assert overlaps(1.5)
    assert not overlaps(0.1)


def test_a_fuzzy_result_with_no_probability_has_cuts_alone():
    cuts = [[0.01 * level, 0.3 - 0.01 * level] for level in range(11)]
    assert len(found(fuzzy_result({"mode": None, "left": None, "right": None, "cuts": cuts}), "path")) == 1
    check_drawable(fuzzy_result({"mode": 0.1, "left": 0.5, "right": 2, "cuts": cuts}))


def test_the_scheme_calls_its_nodes_as_its_table_does():
    svg = scheme.scheme([scheme.Node("x2", "Leak"), scheme.Node("stoppage", "Halt", "or", [scheme.Input("x2")])])
    assert [one.text for one in found(svg, "text")][3:] == [None, "x2: Leak", None, "stoppage: Halt"]
    assert [one.text for one in found(scheme.scheme([scheme.Node("x2", "Leak")]), "text")][3:] == ["x2", "Leak"]


def test_tree_boxes_never_overlap_and_take_their_heat():
    tall = "a long label that takes many lines of its box, and more than that"
    leaves = [Branch(tall, ["p"], heat=0) for _ in range(12)]
    root = Branch(tall, ["p"], "or", 1, [Branch(tall, ["p"], "and", 0.2, leaves), Branch(tall, heat=0.05)])
    boxes = found(tree("t", root), "rect", width=str(BOX))
    assert [box.get("fill") for box in boxes] == [HEAT[4], HEAT[2], *[HEAT[0]] * 12, HEAT[1]]
    spots = [[float(box.get(key)) for key in ("x", "y", "height")] for box in boxes]
    for (x, y, height), (other_x, other_y, _) in combinations(sorted(spots, key=lambda spot: spot[1]), 2):
        assert abs(x - other_x) > BOX or y + height + 36 < other_y
