import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.systems import models
from tests.systems.pages import part_url, send, stored, text_of, url
from zos_web import library
from zos_web.systems import preview, services
from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS


def upload(person, **files):
    uploads = [SimpleUploadedFile(name.replace("_", "."), content) for name, content in files.items()]
    return person.pages.post(reverse("systems:import"), {"uploads": uploads})


def previewed(person, system, section, name, typed):
    address = part_url(system, section, name)
    return send(person, address, typed, to=f"{address}preview/").json()


def test_the_list_finds_cyrillic_in_any_case_and_hides_the_archive(owner, full, system):
    assert list(owner.pages.get(reverse("systems:list"), {"q": "КОТЕЛ"}).context["page"]) == [full]
    owner.pages.post(url("archive", full))
    assert list(owner.pages.get(reverse("systems:list")).context["page"]) == [system]
    assert list(owner.pages.get(reverse("systems:list"), {"archived": ""}).context["page"]) == [full]


def test_the_guided_route_leads_from_a_name_to_a_complete_model(owner):
    owner.pages.post(reverse("systems:new"), {"name": "Shop", "outcome": "Fire"})
    system = System.objects.get()
    address = owner.pages.post(url("list_preconditions", system), {"lines": "spark\r\n\r\n open flame \r\n"}).url
    for typed in (
        {"formula": "spark или x1"},
        {"kind": "probability", "probability": "0.1"},
        {"kind": "probability", "probability": "0.2"},
        {"losses-n0-key": "Property", "losses-n0-value": "5"},
    ):
        address = send(owner, address, {**typed, "onward": "1"}).url
    assert address == url("part_new", system, "protections")
    assert owner.pages.get(address).context["skip_url"] == url("cover", system)
    assert send(owner, url("cover", system), {"cover-sum_insured": "5", "onward": "1"}).url == system.get_absolute_url()
    assert system.revisions.get(number=5).summary == "Changed open flame"
    assert stored(system)["preconditions"] == {
        "spark": {"probability": 0.1},
        "x1": {"label": "open flame", "probability": 0.2},
    }
    assert stored(system)["outcomes"] == {"Fire": {"formula": "spark или x1", "losses": {"property": 5}}}


@pytest.mark.parametrize("key", library.KEYS)
def test_every_typical_model_opens_in_the_editor(owner, key):
    assert owner.pages.post(reverse("systems:from_library"), {"key": key}, follow=True).status_code == 200
    assert stored(System.objects.get()) == library.load(key, "en")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_model_file_is_read_however_it_was_saved(owner, encoding):
    document = {**models.small(), "name": "Котельная на улице Мира"}
    upload(owner, model_json=json.dumps(document, ensure_ascii=False).encode(encoding))
    assert stored(System.objects.get()) == document


def test_the_files_of_one_open_psa_model_are_read_together_with_their_warnings(owner):
    page = owner.pages.get(upload(owner, tree_xml=models.TREE, data_xml=models.DATA).url)
    assert "taken at their means" in text_of(page)
    assert list(stored(System.objects.get())["outcomes"]) == ["top"]


def test_a_refused_file_is_named_with_its_line(owner):
    page = upload(owner, tree_xml=models.TREE.replace(b"<or>", b"<maybe>").replace(b"</or>", b"</maybe>"))
    assert page.status_code == 422
    assert "tree.xml, line 3" in text_of(page)
    assert not System.objects.exists()


def test_downloads_are_the_revision_and_say_what_open_psa_cannot_carry(owner, system):
    assert owner.pages.get(url("download", system, 1)).content.decode() == system.head.text
    assert "cannot carry" in text_of(owner.pages.get(url("openpsa", system, 1)))
    assert b'<define-gate name="y"' in owner.pages.get(url("download_openpsa", system, 1)).content


def test_the_queries_of_a_page_do_not_grow_with_the_model(owner, create):
    def queries(size):
        system = create(models.wide(size))
        pages = [url("model", system), url("section", system, "preconditions"), url("revisions", system)]
        with CaptureQueriesContext(connection) as captured:
            for address in (*pages, part_url(system, "preconditions", "x1"), part_url(system, "outcomes", "y")):
                assert owner.pages.get(address).status_code == 200
        return len(captured)

    queries(2)
    assert queries(3) == queries(700)


def test_preconditions_are_searched_and_completed_in_any_case(owner, create):
    system = create(models.wide(120))
    entries = owner.pages.get(url("section", system, "preconditions"), {"q": "ОТКАЗ X11"}).context["entries"]
    assert [entry.row.name for entry in entries] == ["x11", *(f"x11{digit}" for digit in range(10))]
    names = owner.pages.get(url("names", system), {"q": "X119", "in": "preconditions,outcomes"}).json()["names"]
    assert names == [{"name": "x119", "label": "Отказ x119"}]


def test_the_preview_follows_an_unsaved_formula_and_stores_nothing(owner, system):
    answer = previewed(owner, system, "outcomes", "y", {"formula": "a | not b"})
    assert "<dd>0.82</dd>" in answer["html"]
    assert "Occurs when: “a” or not “b”." in answer["html"]
    assert system.revisions.count() == 1


@pytest.mark.parametrize(
    ("formula", "fault"),
    [
        ("a & & b", "“&amp;” cannot stand at character 5"),
        ("spare & spar", "Did you mean “spare”?"),
        ("a & (b", "“)” is missing"),
    ],
)
def test_a_fault_in_a_formula_is_told_with_its_place(owner, system, formula, fault):
    assert fault in previewed(owner, system, "outcomes", "y", {"formula": formula})["html"]


def test_the_preview_of_an_exceedance_has_its_picture_and_margin(owner, full):
    answer = previewed(owner, full, "preconditions", "gas", {"exceedance-impact-core": "1,3", "name": "renamed"})
    assert answer["picture"].startswith("<svg")
    assert "<dt>Safety margin</dt><dd>1</dd>" in answer["html"]


def test_a_large_model_previews_only_the_precondition(owner, system, monkeypatch):
    monkeypatch.setattr(preview, "MAX_PARTS", 1)
    html = previewed(owner, system, "preconditions", "a", {"probability": "0.25"})["html"]
    assert html.count("<dt>Probability</dt>") == html.count("<dt>Probability</dt><dd>0.25</dd>") == 1


def test_a_draft_previews_the_outcomes_that_are_ready(owner, create):
    document = models.small()
    document["preconditions"]["later"], document["outcomes"]["z"] = {}, {"formula": "y | later"}
    ready, waiting = owner.pages.get(url("figures", create(document))).context["previews"]
    assert ready.figures["probability"] == pytest.approx(0.02)
    assert (waiting.figures, waiting.lacking) == (None, ["later"])


def test_turning_twice_gives_the_same_figures(owner, system):
    def probability():
        return owner.pages.get(url("figures", system)).context["previews"][0].figures["probability"]

    owner.pages.post(url("turn", system), {"base": 1})
    assert (stored(system)["describes"], probability()) == ("success", pytest.approx(0.98))
    owner.pages.post(url("turn", system), {"base": 2})
    assert probability() == pytest.approx(0.02)


def test_deleting_links_to_what_depends_on_the_part(owner, full):
    address = part_url(full, "outcomes", "poisoning") + "delete/"
    page = owner.pages.post(address, {"base": 1})
    assert page.status_code == 409
    assert page.context["dependants"] == [
        ("Event tree: После утечки", part_url(full, "event_trees", "После утечки")),
        ("Cover", url("cover", full)),
        ("Workforce", url("workforce", full)),
    ]
    owner.pages.post(part_url(full, "preconditions", "load") + "delete/", {"base": 1})
    assert "load" not in stored(full)["preconditions"]


def test_a_revision_reads_as_words_and_is_restored_only_from_a_fresh_page(owner, full):
    send(
        owner, part_url(full, "preconditions", "gas"), {"exceedance-impact-spread": "0.4", "exceedance-form": "linear"}
    )
    assert [line[:4] for line in owner.pages.get(url("revision", full, 2)).context["lines"]] == [
        ("Precondition “Propane”", "Exceedance › Impact › Spread", "0.5", "0.4"),
        ("Precondition “Propane”", "Exceedance › Form of the possibility", "Normal form", "Linear form"),
    ]
    assert "changed while you were editing" in text_of(
        owner.pages.post(url("restore", full, 1), {"base": 1}, follow=True)
    )
    owner.pages.post(url("restore", full, 1), {"base": 2})
    assert stored(full) == models.everything()


def test_every_list_shows_a_model_with_every_key_and_escapes_its_text(owner, full):
    services.save_part(actor=owner.actor, system=full, section="events", name="e", record={"label": "<script>x"})
    sections = [url("section", full, section) for section in models.everything() if section in SECTIONS]
    for address in (*sections, url("model", full), url("revision", full, 1), url("revision", full, 2)):
        page = owner.pages.get(address)
        assert page.status_code == 200
        assert b"<script>x" not in page.content
        assert "Котельная <b>".encode() not in page.content


def test_the_workforce_and_the_cover_preview_their_money(owner, create):
    team = create(library.load("sports-team", "en"))
    assert (
        "<dd>3\u00a0400</dd>"
        in send(owner, url("workforce", team), to=url("preview_workforce", team), language="ru").json()["html"]
    )
    plant = create(models.small())
    answer = send(owner, url("cover", plant), {"cover-sum_insured": "500"}, to=url("preview_cover", plant))
    assert "<dt>Net premium</dt><dd>10 RUB</dd>" in answer.json()["html"]


def test_the_guided_route_lets_a_precondition_wait(owner, create):
    system = create({**models.small(), "preconditions": {"a": {}, "b": {}}})
    first, second = (part_url(system, "preconditions", name) for name in "ab")
    assert send(owner, first, {"onward": "1"}).url == second
    assert send(owner, second, {"onward": "1", "kind": "probability", "probability": "1"}).url == first
    assert send(owner, first, {"onward": "1"}).url == system.get_absolute_url()


def test_the_difference_of_a_long_formula_shows_where_it_changed(owner, create):
    system = create(models.wide(400))
    send(owner, part_url(system, "preconditions", "x300"), {"name": "renamed"})
    lines = owner.pages.get(url("revision", system, 2)).context["lines"]
    [formula] = (line for line in lines if line.detail == "Formula")
    assert "| x299 | x300 |" in formula.before
    assert "| x299 | renamed |" in formula.after


def test_the_preview_counts_a_common_cause_shared_with_an_unused_precondition(owner, create):
    document = {**models.small(), "preconditions": {name: {"probability": 0.1} for name in ("a", "b", "spare")}}
    document["common_causes"] = {"g": {"members": ["spare", "a", "b"], "model": "beta-factor", "factors": [0.5]}}
    [shown] = owner.pages.get(url("figures", create(document))).context["previews"]
    assert shown.figures["probability"] == pytest.approx(1 - 0.95 * (1 - 0.05**2))
