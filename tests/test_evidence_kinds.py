"""Every registered kind of evidence, in every place where a user meets it. A new kind needs a sample here."""

import io
import json
import re

import openpyxl
import pytest
from django.utils import translation

from tests.reports.files import TEXT_OF
from tests.runs.samples import computed, model_of
from tests.systems.pages import Form, part_url, send, stored, text_of
from zos_web.cli.main import main
from zos_web.engine.evidence import KINDS, Evidence
from zos_web.engine.schema.errors import read
from zos_web.formats.precondition_table import apply_row, header, read_table, table_rows
from zos_web.formats.spreadsheet import write_csv
from zos_web.systems.changes import changes
from zos_web.systems.services import create_system

SAMPLES = {
    "probability": {"probability": 0.137},
    "possibility": {"possibility": 0.371, "probability": 0.137},
    "rate": {"rate": {"value": 0.00137, "time": 371}},
    "interval": {"interval": [0.137, 0.371]},
    "fuzzy": {"fuzzy": {"mode": 0.371, "left": 0.137, "right": 0.173, "shape": "gaussian"}},
    "counts": {"counts": {"events": 137, "trials": 371}},
    "experts": {"experts": {"opinions": [{"term": "FL", "weight": 137}]}},
    "exceedance": {
        "exceedance": {
            "impact": {"core": 137, "spread": 73},
            "susceptibility": {"law": "weibull", "scale": 371, "shape": 17},
        }
    },
    "probit": {"probit": {"model": "chlorine", "intensity": 371, "time": 137}},
    "frequency": {"frequency": {"events": 137, "years": 371}},
    "tolerance": {"tolerance": {"value": {"mean": 173, "sigma": 17}, "low": 137, "high": 371}},
}
pytestmark = pytest.mark.parametrize("kind", KINDS)


def numbers_in(kind):
    return re.findall(r"[0-9][0-9.]*", json.dumps(SAMPLES[kind]))


def in_words(kind):
    return " ".join(read(Evidence, SAMPLES[kind]).describe().split())


def model(kind):
    return model_of({"x": SAMPLES[kind]}, "x")


def test_its_words_hold_every_figure(kind):
    assert read(Evidence, SAMPLES[kind]).kind == kind
    assert [number for number in numbers_in(kind) if number not in in_words(kind)] == []


def test_the_form_shows_it_and_saves_it(kind, owner):
    shown = create_system(actor=owner.actor, document=model(kind))
    page = owner.pages.get(part_url(shown, "preconditions", "x"), headers={"Accept-Language": "en"})
    typed = {name: values for name, values in Form(page).values.items() if name not in ("base", "seen")}
    assert set(numbers_in(kind)) <= {value for values in typed.values() for value in values}
    blank = create_system(actor=owner.actor, document=model_of({"x": {}}, "x"))
    assert send(owner, part_url(blank, "preconditions", "x"), typed).status_code == 302
    assert stored(blank)["preconditions"]["x"] == SAMPLES[kind]


def test_the_difference_words_it(kind):
    with translation.override("ru"):
        text = " ".join(" ".join(line[:4]) for line in changes(model_of({"x": {}}, "x"), model(kind)))
    assert [number for number in numbers_in(kind) if number.replace(".", ",") not in text] == []
    assert not re.search("[a-z]{3}", text)


def test_the_table_carries_it(kind):
    rows = read_table(write_csv(header("ru"), table_rows({"x": SAMPLES[kind]}), "ru")).rows
    assert apply_row({}, rows["x"][1]) == SAMPLES[kind]


def test_the_page_and_the_documents_show_it(kind, owner, work):
    run = computed(owner, work, model(kind), {})

    def get(path):
        return owner.pages.get(f"/runs/{run.id}/{path}?language=en", headers={"Accept-Language": "en"})

    book = openpyxl.load_workbook(io.BytesIO(get("result.xlsx").content))
    texts = {
        "page": text_of(get("")),
        "workbook": " ".join(str(cell) for sheet in book for row in sheet.values for cell in row),
        **{extension: read_text(get(f"passport.{extension}").content) for extension, read_text in TEXT_OF.items()},
    }
    assert [place for place, text in texts.items() if in_words(kind) not in " ".join(text.split())] == []


def test_the_terminal_shows_it(kind, tmp_path, capsys):
    (tmp_path / "model.json").write_text(json.dumps(model(kind)))
    main(["calc", str(tmp_path / "model.json"), "--lang", "en"])
    assert in_words(kind) in " ".join(capsys.readouterr().out.split())
