"""Event trees on the editor's page, in Chromium, in Russian."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import check_accessibility, check_fits
from tests.systems.drawing import box, node, opened, ready, save, stored
from zos_web import library
from zos_web.engine.analysis import compute
from zos_web.engine.validation import validate


@pytest.fixture(scope="module")
def expert(site):
    return site.account()


def spot(page, start):
    return page.locator("#event-tree").get_by_role("option", name=re.compile(f"^{re.escape(start)}")).first


def press(page, title):
    page.get_by_role("button", name=title, exact=True).click()


def create(page, title):
    page.locator("#picker-text").fill(title)
    press(page, f"Создать «{title}»")


def ignition(**tree):
    sequences = [
        {"path": ["now"], "outcome": "jet"},
        {"path": ["not now", "late"], "outcome": "flash", "note": "kept"},
        {"path": ["not now", "!late"]},
    ]
    return {
        "format": "zos/1",
        "name": "Leak",
        "preconditions": {"leak": {"frequency": 0.5}, "now": {"probability": 0.2}, "late": {"probability": 0.25}},
        "outcomes": {"jet": {"deaths": 1}, "flash": {"deaths": 2}},
        "event_trees": {"leak": {"start": "leak", "sequences": sequences, **tree}},
    }


def test_the_ignition_tree_is_built_by_pointing_and_gives_its_curve(visit, site, expert):
    page = opened(
        visit, site, expert, {"format": "zos/1", "name": "Утечка газа", "outcomes": {"jet": {"label": "Факел"}}}
    )

    def figure(counts, value):
        page.get_by_role("radio", name=counts).click()
        page.locator("[data-form=evidence] [data-branch] input:visible:not([type=radio])").first.fill(value)

    press(page, "Деревья событий")
    press(page, "Добавить дерево событий")
    spot(page, "Начало не выбрано").click()
    create(page, "Утечка")
    figure("Как часто", "7e-6")
    for row, title, chance in [(1, "Сразу", "0,2"), (2, "Позже", "0,24"), (2, "Со взрывом", "0,6")]:
        spot(page, f"Разветвить строку {row}").click()
        create(page, title)
        figure("Вероятность за один раз", chance)
    for row, title, deaths in [(1, "Факел", "1"), (2, "Взрыв", "12"), (3, "Вспышка", "1")]:
        spot(page, f"{row}, Без вреда").click()
        press(page, "Выбрать, чем кончается")
        if row == 1:
            check_accessibility(page)
            press(page, "Факел Исход")
        else:
            create(page, title)
        page.locator("[data-form=losses] summary", has_text="погибши").click()
        page.locator("[data-form=losses] [name=deaths]").fill(deaths)
    expect(spot(page, "2, Взрыв")).to_contain_text(re.compile("8,06.*раз в год"))
    expect(spot(page, "4, Без вреда")).to_contain_text("4,26")
    expect(spot(page, "Позже: нет")).to_contain_text("0,76")
    expect(spot(page, "Позже,")).to_contain_text(re.compile("0,24.*за один раз"))
    check_accessibility(page)
    press(page, "Рассчитать")
    expect(page.locator(".answer").first).to_be_visible()

    rows = page.locator("#panel-fn tbody tr")
    expect(rows).to_have_text([re.compile(r"^\s*1\s*2,74"), re.compile(r"^\s*12\s*8,06")])
    result = site.api(expert).get(f"runs/{re.findall('[0-9a-f-]{36}', page.url)[-1]}/").json()["result"]
    assert result["risk"]["fn"] == [[1, pytest.approx(2.744e-6)], [12, pytest.approx(8.064e-7)]]
    assert not [one for one in result["warnings"] if one["code"].startswith("sequences")]


def test_keys_edit_a_tree_and_a_draft_outlives_a_reload(visit, site, expert):
    page = opened(visit, site, expert, ignition())
    keys = page.keyboard
    for key in ("ArrowRight", "ArrowDown", "b"):
        keys.press(key)
    keys.insert_text("Люди рядом")
    keys.press("Enter")
    expect(spot(page, "2, jet")).to_be_visible()
    for key in ("ArrowDown", "ArrowDown", "o"):
        keys.press(key)
    keys.insert_text("Ущерб")
    keys.press("Enter")
    keys.press("Delete")
    expect(spot(page, "2, Без вреда")).to_be_visible()
    keys.press("Control+z")
    page.reload()
    ready(page)
    expect(spot(page, "2, Ущерб")).to_contain_text("ждёт исходных данных")
    spot(page, "Люди рядом,").click()
    press(page, "Его дерево причин")
    keys.insert_text("Смена")
    keys.press("Enter")
    keys.press("Escape")
    save(page)
    model = stored(page, site, expert)
    first, second, *rest = model["event_trees"]["leak"]["sequences"]
    assert (first, second) == ({"path": ["now", "e1"], "outcome": "jet"}, {"path": ["now", "!e1"], "outcome": "y1"})
    assert rest == ignition()["event_trees"]["leak"]["sequences"][1:]
    assert model["events"] == {"e1": {"label": "Люди рядом", "formula": "x2"}}


def test_renaming_and_deleting_in_the_fault_tree_follow_into_the_event_tree(visit, site, expert):
    page = opened(visit, site, expert, ignition())
    press(page, "Дерево")
    for old, new in (("now", "at_once"), ("leak", "hole"), ("flash", "cloud")):
        node(page, old).click()
        page.locator("#node-name").fill(new)
        page.keyboard.press("Enter")
    save(page)
    node(page, "late").click()
    page.keyboard.press("Delete")
    expect(page.locator("#remark")).to_contain_text("только ветви, на которых «late» не происходит")
    node(page, "jet").click()
    page.keyboard.press("Delete")
    save(page)
    model = stored(page, site, expert)
    assert model["event_trees"] == {
        "leak": {"start": "hole", "sequences": [{"path": ["at_once"]}, {"path": ["not at_once"]}]}
    }
    assert (list(model["preconditions"]), list(model["outcomes"])) == (["hole", "at_once"], ["cloud"])
    for _ in range(2):
        page.keyboard.press("Control+z")
    press(page, "Деревья событий")
    expect(spot(page, "2, cloud")).to_contain_text("0,1раз в год")


RANDOM_POINTING = """async (seed) => {
  const { editor } = await import(document.querySelector("script[src*='editor/main']").src);
  const any = (all) => all[(seed = (seed * 48271) % 2147483647) % all.length];
  const svg = document.getElementById("event-tree");
  for (let step = 0; step < 60; step++) {
    const spots = [...svg.querySelectorAll(".spot:not(.start)")];
    any(spots).dispatchEvent(new MouseEvent("click", { bubbles: true, detail: 1 }));
    const buttons = [...document.querySelectorAll("#spot:not([hidden]) button:not([hidden], [data-event=causes])")];
    if (!document.querySelector("#picker[open]")) any(buttons)?.click();
    any([...document.querySelectorAll("#picker[open] #picker-offers button")])?.click();
  }
  return editor.history.done.length;
}"""


@pytest.mark.parametrize(("key", "seed"), [("filling-station", 1), ("tank-overfill", 2)])
def test_any_pointing_keeps_a_partition_and_can_be_undone(visit, site, expert, key, seed):
    original = library.load(key, "ru")
    page = opened(visit, site, expert, original)
    expect(page.locator("#events .notice:visible")).to_have_count(0)
    edits = page.evaluate(RANDOM_POINTING, seed)
    assert edits > 30
    expect(page.locator("#events .notice:visible")).to_have_count(0)
    save(page)
    model = stored(page, site, expert)
    assert model["event_trees"] != original["event_trees"]
    kept = {name: {"formula": "false", **one} for name, one in model["outcomes"].items()}
    assert not [one for one in compute(validate({**model, "outcomes": kept}))["warnings"] if "sequences" in one["code"]]
    for _ in range(edits):
        page.keyboard.press("Control+z")
    save(page)
    assert stored(page, site, expert) == original


def test_a_tree_that_is_no_partition_says_so_and_is_saved_unchanged(visit, site, expert):
    sequences = [
        {"path": ["now  or late", "~late"], "outcome": "jet", "label": "Odd"},
        {"path": ["late"], "outcome": "flash"},
        {"path": ["late"]},
    ]
    document = ignition(sequences=sequences, start="leak & true")
    page = opened(visit, site, expert, document, width=390)
    expect(page.locator("#events .notice:visible")).to_have_text(
        [re.compile("только одна ветвь"), re.compile("могут пересекаться"), re.compile("стоят формулы")]
    )
    expect(spot(page, "1, jet: Odd")).to_contain_text("0,075раз в год")
    check_accessibility(page)
    check_fits(page)
    box(page, "Описание дерева событий").fill("After")
    save(page)
    assert stored(page, site, expert)["event_trees"] == {"leak": {**document["event_trees"]["leak"], "label": "After"}}
    press(page, "Дорисовать недостающие ветви")
    expect(page.locator("#events .notice:visible")).to_have_count(2)
    press(page, "Дерево")
    page.get_by_role("searchbox").fill("now")
    press(page, "Удалить")
    expect(page.locator("#remark")).to_contain_text("After")
    expect(node(page, "now")).to_be_visible()
