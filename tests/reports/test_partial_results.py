"""A result that lacks some of its parts, on the page and in every document."""

import html
import io
import re

import openpyxl
import pytest

from tests.reports.files import TEXT_OF
from tests.runs.samples import computed, store
from zos_web.engine.budget import OverBudget
from zos_web.runs.forms import EXTRAS

EVERYTHING = {
    "with": list(EXTRAS),
    "sweep": {"parameter": "q", "from": 0, "to": 1, "points": 3},
    "inverse": {"parameter": "q", "outcome": "fire", "target": 1e-4, "from": 0, "to": 1},
    "trials": 1000,
}


def whole_store(**changes):
    workers = [{"name": "Keeper", "daily_rate": 100, "cases": [{"outcome": "fire", "days_lost": 5}]}]
    return store(stages={"Use": {"years": 2}}, workforce=workers, minimum_wage=100, **changes)


def without_probability(**changes):
    document = whole_store(cover={"sum_insured": 2e6}, **changes)
    document["preconditions"]["gas"] = {"label": "Gas", "possibility": 0.1}
    return document


def tangled():
    document, names = whole_store(cover={"sum_insured": 2e6}), [f"x{at}" for at in range(40)]
    document["preconditions"] |= {name: {"probability": 0.1} for name in names}
    paths = (f"{name} & {names[(at * 7 + 3) % 40]} & {names[(at * 11 + 5) % 40]}" for at, name in enumerate(names))
    document["events"]["fuel"]["formula"] += " | " + " | ".join(paths)
    return document


def texts(person, run):
    def get(path):
        answer = person.pages.get(run.get_absolute_url() + path, {"language": "en"})
        assert answer.status_code == 200
        return answer.content

    yield " ".join(html.unescape(re.sub(r"<[^>]*>", " ", get("").decode())).split())
    yield from (read(get(f"passport.{extension}")) for extension, read in TEXT_OF.items())
    book = openpyxl.load_workbook(io.BytesIO(get("result.xlsx")))
    yield " ".join(str(value) for sheet in book for row in sheet.values for value in row if value is not None)


def check_all_say(person, run, *phrases):
    for text in texts(person, run):
        assert [phrase for phrase in phrases if phrase not in text] == []
        assert not re.findall(r"\b(?:None|nan|null|inf)\b|\{\w+\}|fire\.[a-z]", text)


@pytest.mark.parametrize(
    ("document", "options", "phrases"),
    [
        (without_probability(), {}, ["At worst, “Fire” happens", "only a possibility is known for “Gas”"]),
        (whole_store(describes="success"), {}, ["“Fire” fails almost every year"]),
        (without_probability(describes="success"), {}, ["At worst, “Fire” fails"]),
        (tangled(), {"node_limit": 10, "time_limit": 1}, ["out of reach", "the paths of “Fire”"]),
    ],
    ids=["no probability", "success", "success with no probability", "bounds only"],
)
def test_what_is_unknown_is_said_in_words(owner, work, document, options, phrases):
    inverse = {**EVERYTHING["inverse"], "measure": "upper_bound"}
    check_all_say(owner, computed(owner, work, document, EVERYTHING | {"inverse": inverse} | options), *phrases)


def test_every_part_that_ran_out_of_time_is_named_in_words(owner, work, monkeypatch):
    def too_late(*arguments, **options):
        raise OverBudget

    for step in (
        "MinimalSets",
        "importance_table",
        "FuzzyInputs",
        "choose_protections",
        "sweeps.sweep",
        "sweeps.inverse",
    ):
        monkeypatch.setattr(f"zos_web.engine.optional_analyses.{step}", too_late)
    run = computed(owner, work, whole_store(), EVERYTHING)
    left_out = ("the barriers of “Fire”", "the dependence on a parameter", "the inverse task", "of the protections")
    check_all_say(owner, run, "about once in 2,200 years", *left_out)
