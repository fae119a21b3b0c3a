"""Doubts about a file: asked in the preview, remembered by the log, and carried into results until they are settled."""

import pytest

from tests.formats.journals.files import SAMPLES
from tests.logs.helpers import read_log, send
from tests.logs.test_imports import preview
from tests.logs.test_links import held, link
from tests.reports.files import TEXT_OF
from tests.runs.samples import computed
from tests.systems.pages import part_url, text_of
from tests.systems.pages import send as send_form
from zos_web.engine.analysis import compute
from zos_web.logs.models import Entry, Import, Link, Log
from zos_web.logs.upgrade import upgrade_links
from zos_web.systems import services as systems

pytestmark = pytest.mark.usefixtures("eager")
NEAR_MISSES = (SAMPLES.parent / "cases" / "journals" / "near-miss-a.csv").read_bytes()
NEXT_MONTH = (
    "Вид происшествия;Дата;Дней нетрудоспособности\nНесчастный случай;05.10.2025;3\nПочти-происшествие;06.10.2025;0"
)
WORK = "Год;Отработано, чел.-ч;Несчастных случаев\n2022;720000;3\n2023;738000;2\n2024;702000;4"


def submit(person, page, **changes):
    """Sends the preview's form as a browser would."""
    form = page.context["form"]
    shown = {one.name: one.value() for one in form if one.value() not in (None, False, [])}
    return person.pages.post(page.request["PATH_INFO"], shown | changes, follow=True)


def warnings_of(system):
    system.refresh_from_db()
    return [warning["code"] for warning in compute(system.head.model)["warnings"] if warning["code"].startswith("log_")]


def test_the_api_warns_with_the_field_that_settles_it(owner):
    (warning,) = send(owner, NEAR_MISSES, trials=200)["result"]["warnings"]
    assert (warning["code"], warning["pointer"]) == ("groups", "/where/C")
    assert "“Несчастный случай” (2)" in warning["message"]
    assert warning["message"].endswith("(where=C=VALUE / ignore=C)")
    job = send(owner, NEAR_MISSES, trials=200, where=["Вид происшествия=несчастный случай"])
    assert (job["result"]["warnings"], read_log(owner, job["log"])["estimate"]["frequency"]) == ([], 0.01)


def test_the_log_remembers_the_answer_and_asks_about_a_new_value(owner):
    page = submit(owner, preview(owner, NEAR_MISSES), keep_C=["=Несчастный случай"])
    assert "Questions about the file" not in page.text
    submit(owner, page, save="", trials="200")
    log = Log.objects.get()
    page = preview(owner, NEXT_MONTH, log.id)
    assert "Questions about the file" not in page.text
    submit(owner, page, save="")
    assert Entry.objects.count() == 3
    page = preview(owner, NEXT_MONTH + "\nТравма;07.10.2025;9", log.id)
    assert "has new values" in page.text
    page = submit(owner, page, keep_A=["=Несчастный случай", "=Травма"])
    submit(owner, page, save="")
    log.refresh_from_db()
    assert (log.totals.incidents, log.doubts) == (4, [])


def test_the_preview_splits_a_file_into_a_log_for_each_group(owner):
    text = "Дата;Оборудование;Наработка, ч;Отказов\n30.06.2025;Насос;4000;4\n30.06.2025;Датчик;9000;1"
    text += "\n31.12.2025;Насос;4000;4"
    page = submit(owner, preview(owner, text), split_B="on")
    page = submit(owner, page, save="", name="2025")
    assert {log.name: log.totals.hours for log in Log.objects.all()} == {"2025: Насос": 8000, "2025: Датчик": 9000}
    sensors = Log.objects.get(name="2025: Датчик")
    assert sensors.get_absolute_url() in page.text
    assert send(owner, text.replace("30.06", "30.09"), sensors.id)["result"]["added"] == 1
    owner.api.post(f"/api/v1/logs/imports/{sensors.imports.last().id}/undo/")
    assert Entry.objects.count() == 3


@pytest.mark.parametrize(
    ("text", "answer", "events"),
    [
        ("Дата;№ акта;Пострадавший\n01.02.2025;7;а\n01.02.2025;7;б", {"use_B": "distinct"}, 1),
        ("Дата;Число пострадавших;Дней нетрудоспособности\n01.02.2025;3;40", {"use_B": "weight"}, 3),
        ("Дата;Число пострадавших;Дней нетрудоспособности\n01.02.2025;3;40", {"use_B": "ignore"}, 1),
        ("Дата;Моточасы;Отказов\n31.01.2025;9000;1\n28.02.2025;9500;2", {"readings": "False"}, 3),
        ("Дата;Моточасы;Отказов\n31.01.2025;9000;1\n28.02.2025;9500;2", {"readings": "True"}, 2),
        ("Месяц;План;Факт\n01.2025;10;9\n02.2025;10;-", {"trailing_rows": "skip"}, 1),
        ("Date;Standby hours;Failures\n2025-01-31;700;1", {"column_hours": "B"}, 1),
    ],
)
def test_each_sort_of_question_has_a_field_that_settles_it(owner, text, answer, events):
    page = preview(owner, text)
    assert [one.name for question in page.context["form"].questions for one in question.fields] == list(answer)
    page = submit(owner, page, **answer)
    submit(owner, page, save="", **({"trials": "100"} if "trials" in page.context["form"].fields else {}))
    log = read_log(owner, Log.objects.get().id)
    assert (log["estimate"]["events"], log["doubts"]) == (events, [])


def test_a_status_in_unknown_words_is_asked_about_and_remembered(owner):
    page = preview(owner, "Specimen;Running time, h;Outcome\nB-1;1500;seized\nB-2;4000;run-out")
    assert "What “run-out” means" in page.text
    submit(owner, submit(owner, page, status_0="1", status_1="0"), save="")
    log = Log.objects.get().id
    send(owner, "Specimen;Running time, h;Outcome\nB-3;500;Seized", log)
    assert read_log(owner, log)["estimate"]["rate"] == pytest.approx(2 / 6000)


def test_an_open_question_follows_the_figure_until_it_is_settled(owner, system, work):
    log = send(owner, NEAR_MISSES, trials=200)["log"]
    link(owner, log, system)
    assert held(system)["log"]["doubts"] == ["column “Вид происшествия”"]
    run = computed(owner, work, system.head.document)
    passport = owner.pages.get(f"/runs/{run.id}/passport.docx?language=en").content
    quote = owner.api.post(
        "/api/v1/quotes/", {"system": str(system.id), "cover": {"sum_insured": 1e6}}, HTTP_PREFER="wait=5"
    )
    for text in (text_of(owner.pages.get(f"/runs/{run.id}/")), TEXT_OF["docx"](passport), quote.text):
        assert "nobody has answered the questions about its file" in " ".join(text.split())
    (doubt,) = read_log(owner, log)["doubts"]
    assert owner.api.patch(f"/api/v1/logs/{log}/", {"settle": [doubt["key"]]}).json()["doubts"] == []
    assert warnings_of(system) == []


def test_a_question_goes_with_its_import(owner):
    log = send(owner, NEAR_MISSES)["log"]
    owner.api.post(f"/api/v1/logs/imports/{Import.objects.get().id}/undo/")
    assert read_log(owner, log)["doubts"] == []


@pytest.mark.parametrize(
    ("journal", "name", "options"), [(WORK, "no_ppe", {}), ("dust.csv", "dust", {"writes": "lognormal"})]
)
def test_a_result_says_that_a_linked_figure_was_typed_over(owner, system, journal, name, options):
    address = link(owner, send(owner, journal)["log"], system, name, **options)["Location"]
    page = part_url(system, "preconditions", name)
    assert send_form(owner, page, {"label": "Renamed"}).status_code == 302
    assert (warnings_of(system), owner.api.get(address).json()["followed"]) == ([], True)
    systems.set_evidence(actor=owner.actor, system=system, evidence={name: {"probability": 0.1}})
    assert warnings_of(system) == ["log_typed_over"]
    owner.api.delete(address)
    assert warnings_of(system) == []


def test_work_done_gives_a_frequency_times_the_people_exposed(owner, system):
    log = send(owner, WORK, hours_per_year=1800)["log"]
    assert "9 in 1,200 person-years" in " ".join(text_of(owner.pages.get(f"/logs/{log}/")).split())
    link(owner, log, system, people=400)
    assert "9 in 1,200 person-years; people exposed: 400" in held(system)["source"]
    assert compute(system.head.model)["outcomes"]["injury"]["frequency"] == pytest.approx(3)
    refused = send(owner, WORK.replace("чел.-ч", "чел.-дней"), log)
    assert refused["error"]["errors"][0]["pointer"] == "/exposure"
    assert send(owner, owner.pages.get(f"/logs/{log}/entries.csv").content, log)["result"]["added"] == 0


def test_failures_may_be_set_against_hours_that_are_given_apart(owner, system):
    log = send(owner, "Дата отказа;Причина\n14.02.2025;износ\n03.06.2025;износ", hours=4000)["log"]
    link(owner, log, system, writes="frequency", hours=6000)
    assert compute(systems_head(system))["outcomes"]["injury"]["frequency"] == pytest.approx(3)


def systems_head(system):
    system.refresh_from_db()
    return system.head.model


def test_a_later_file_tells_of_a_death(owner):
    text = "Дата;Пострадавший;Дней нетрудоспособности\n01.02.2025;а;"
    log = send(owner, text, trials=10)["log"]
    assert send(owner, text + "смертельный исход", log)["result"]["added"] == 0
    assert read_log(owner, log)["estimate"]["deaths"] == 1


def test_the_link_says_when_the_lognormal_fit_exceeds_far_more_often(owner, system):
    log = send(owner, "dust.csv")["log"]
    excess = link(owner, log, system, "dust").json()["lognormal_excess"]
    assert excess["lognormal"] > 10 * excess["normal"]
    assert "by the lognormal fit" in owner.pages.get(part_url(system, "preconditions", "dust")).text
    assert link(owner, log, system, "dust", writes="lognormal").json()["lognormal_excess"] is None


@pytest.mark.parametrize(("journal", "per"), [("ppe.csv", "occasion"), ("accident-journal.xlsx", "year")])
def test_a_link_of_an_earlier_release_keeps_its_figure_and_gains_per(owner, system, journal, per):
    link(owner, send(owner, journal, **({"trials": 400} if per == "year" else {}))["log"], system, writes="chance")
    counts = held(system)["counts"]
    systems.set_evidence(
        actor=owner.actor, system=system, evidence={"no_ppe": {"counts": counts, "per": None, "log": None}}
    )
    Link.objects.update(writes="", marked=False)
    for _ in range(2):
        upgrade_links()
        assert (held(system)["counts"], held(system)["per"], system.head.number) == (counts, per, 4)
    assert ("Link them again to get a frequency" in owner.pages.get(system.get_absolute_url()).text) == (per == "year")
