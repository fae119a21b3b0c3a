"""From a published figure to the plant's own, in Chromium."""

import re

from playwright.sync_api import expect
from pytest import approx
from scipy import stats

from tests.support.browser import check_accessibility, check_fits
from tests.systems.drawing import node, opened, save, stored, system_id
from zos_web.engine.syntax.numbers import show_number

MODEL = {
    "format": "zos/1",
    "name": "Насосная",
    "preconditions": {"pump": {"label": "Насос не пошёл"}, "gas": {"label": "Отравление", "probability": 0.5}},
    "outcomes": {"flood": {"label": "Затопление", "formula": "pump & gas"}},
}


def choose(page, words, title):
    page.get_by_role("button", name="Взять из справочника").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("searchbox").fill(words)
    expect(dialog).not_to_contain_text("Ещё записей")
    dialog.get_by_role("button", name=re.compile(title)).click()
    expect(dialog).to_contain_text("Как проверено")
    return dialog


def test_a_prior_from_the_reference_narrows_as_a_linked_log_gains_entries(visit, site):
    account = site.account()
    api = site.api(account)
    page = opened(visit, site, account, MODEL)
    system, main = system_id(page), page.locator("main")

    def click(name, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=name, exact=True).first.click()

    def width_of_the_bounds(failures, trials):
        page.goto(f"/systems/{system}/")
        click("Рассчитать")
        bounds = stats.beta(2.07 + failures, 3520 + trials - failures).interval(0.95)
        for text in (*(show_number(end, "ru") for end in bounds), "NUREG/CR-6928", "атомные электростанции"):
            expect(main).to_contain_text(text)
        return bounds[1] - bounds[0]

    node(page, "Насос не пошёл").click()
    dialog = choose(page, "резервный насос не запускается", "Резервный насос")
    check_accessibility(page)
    dialog.get_by_role("button", name="Взять это значение").click()
    expect(page.get_by_label("α: условное число отказов").locator("visible=true")).to_have_value("2,07")
    save(page)

    log = api.post("logs/", json={"name": "Пуски насоса", "kind": "observations"}).json()["id"]
    click("Взять значение из журнала", "link")
    expect(main).to_contain_text("Априорные сведения остаются")
    click("Связать с журналом")
    widths = [width_of_the_bounds(0, 0)]
    for entries in (1, 2):
        page.goto(f"/logs/{log}/")
        for name, typed in (("date", f"2026-0{entries}-01"), ("trials", "4000"), ("events", "1")):
            page.locator(f"main [name={name}]").fill(typed)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        widths.append(width_of_the_bounds(entries, 4000 * entries))
    assert widths[0] > widths[1] > widths[2]


def test_a_probit_asks_for_its_dose_and_a_prior_joins_the_plants_counts(visit, site):
    account = site.account()
    counted = {"label": "Насос не пошёл", "rate": {"events": 1, "hours": 9000, "time": 8}, "source": "Наш учёт"}
    model = MODEL | {"preconditions": MODEL["preconditions"] | {"pump": counted}}
    page = opened(visit, site, account, model, width=390)

    node(page, "Отравление").click()
    dialog = choose(page, "хлор lees", "^Хлор: ")
    dialog.get_by_label("Концентрация").fill("400 мг/м³")
    dialog.get_by_label("мин").fill("0,5 ч")
    page.keyboard.press("Enter")
    expect(dialog).to_contain_text("Единица «мг/м³» не подходит")
    check_fits(page)
    dialog.get_by_label("Концентрация").fill("400")
    page.keyboard.press("Enter")
    expect(page.locator("[data-provenance]")).to_contain_text("Lees")

    node(page, "Насос не пошёл").click()
    expect(page.locator("[data-provenance]")).to_be_hidden()
    choose(page, "MDP-FTR-NR", "Рабочий насос").get_by_label("Время работы за один раз").fill("24")
    page.keyboard.press("Enter")
    expect(page.locator("[data-provenance]")).to_contain_text("NUREG")
    save(page)
    pump, gas = stored(page, site, account)["preconditions"].values()
    assert pump["rate"] == {"events": 1, "hours": 9000, "time": 24, "prior": {"gamma": [1.97, 872000]}}
    assert (pump["source"], pump["reference"]["source"][:3]) == ("Наш учёт", "INL")
    assert [gas["probit"][key] for key in ("intensity", "time", "a")] == approx([400, 30, -8.29])
    assert "probability" not in gas

    page.locator("[name=rate-prior-gamma-0]").fill("3")
    expect(page.locator("[data-provenance]")).to_be_hidden()
    save(page)
    assert "reference" not in stored(page, site, account)["preconditions"]["pump"]
    page.goto("/reference/")
    check_fits(page)
    check_accessibility(page)


def test_a_median_is_taken_as_a_median_and_keeps_its_source(visit, site):
    account = site.account()
    page = opened(visit, site, account, MODEL)
    node(page, "Насос не пошёл").click()
    for choice, is_median in (("Медиану", True), ("Среднее", None)):
        dialog = choose(page, "пропан компрессор 100", "Пропан")
        dialog.get_by_role("radio", name=re.compile(f"^{choice}")).check()
        dialog.get_by_role("button", name="Взять это значение").click()
        expect(page.locator("#status")).to_have_class(re.compile("unsaved"))
        save(page)
        pump = stored(page, site, account)["preconditions"]["pump"]
        assert (pump["frequency"].get("median"), "HyRAM" in pump["reference"]["source"]) == (is_median, True)
