"""An expert at work in Chromium, against a real server and worker."""

import math
import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import check_accessibility, check_fits
from tests.systems import models
from tests.systems.drawing import box, node, paste, ready, save


@pytest.fixture(scope="module")
def expert(site):
    return site.account()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True)).click()


def model_of(site, account, system_id):
    return site.api(account).get(f"systems/{system_id}/model/").json()


def computed(page, site, account, button):
    """Presses Compute, waits for the page to show the result by itself, and returns the run's figures."""
    ready(page)
    press(page, button)
    expect(page.locator(".answer").first).to_be_visible()
    return site.api(account).get(f"runs/{re.findall('[0-9a-f-]{36}', page.url)[-1]}/").json()["result"]


def opened(visit, site, account, document, language="en", **options):
    created = site.api(account).post("systems/", json=document).json()["id"]
    page = visit(site, account, language, **options)
    page.goto(f"/systems/{created}/")
    return page, created


def test_a_rarely_studied_plant_built_through_the_forms_has_a_net_premium_of_1000(visit, each_site):
    account = each_site.account()
    page = visit(each_site, account, "en")
    press(page, "New system")
    box(page, "Name of the system").fill("Rarely studied plant")
    press(page, "Start building")
    editor = page.url
    for name, possibility, probability in (("f", "0,0001", "1e-5"), ("c", "3 %", "0.01")):
        page.goto(f"{editor}model/preconditions/new/")
        box(page, "Name in formulas").fill(name)
        page.get_by_role("radio", name="Its chance in a year").check()
        page.get_by_role("radio", name="Possibility").check()
        box(page, "Possibility").fill(possibility)
        box(page, "Probability, if known").fill(probability)
        press(page, "Save")
    for name, cause, kind, loss in (("fire", "f", "Property", "10 000 000"), ("poisoning", "c", "Health", "1e4")):
        page.goto(f"{editor}model/outcomes/new/")
        box(page, "Name in formulas").fill(name)
        box(page, "Formula").fill(cause)
        press(page, "Save")
        page.goto(f"{editor}model/outcomes/")
        page.get_by_role("link", name="Losses and norm").last.click()
        page.get_by_label("Kind of damage").fill(kind)
        box(page, "Loss").fill(loss)
        press(page, "Save")
    ready(page)
    press(page, "Cover")
    box(page, "Sum insured").fill("1e7")
    box(page, "Share of expenses").fill("20 %")
    press(page, "Save")

    premium = computed(page, each_site, account, "Compute")["premium"]
    expect(page.locator(".stat", has_text="Net premium").first).to_contain_text(
        re.compile(r"(?<![\d,])1,000(?![\d,.])")
    )
    assert (premium["net"], premium["gross"]) == pytest.approx((1000, 1250))


BAR = [
    {"Горючие материалы": "0,02", "Аэрозоли": "3 %", "Газовые баллоны": "0,01"},
    {"Фейерверк": "0,002", "Искра": "0,01", "Открытый огонь": "0,005"},
    {"Горючее оборудование": "0,1", "Горючая отделка": "0,01"},
]
FAILURES = {"Отказ сигнализации": "2·10^-6", "Отказ пожаротушения": "1e-5"}


def test_the_bar_fire_is_built_from_nothing_in_russian_by_pointing_and_typing(visit, site, expert):
    page = visit(site, expert)
    press(page, "Новая система")
    box(page, "Название системы").fill("Бар")
    box(page, "Какого исхода вы опасаетесь?").fill("Пожар в баре")
    press(page, "Начать")
    ready(page)
    groups = [f"Группа {at}\n\t" + "\n\t".join(causes) for at, causes in enumerate(BAR)]
    paste(page, "\n".join([*groups, *FAILURES]))
    page.get_by_role("radio", name="И все вместе").check()
    expect(box(page, "Формула")).to_have_value("e1 & e2 & e3 & x9 & x10")
    page.get_by_label("Вид ущерба").fill("Имущество")
    box(page, "Ущерб").fill("15 000 000")
    page.get_by_role("button", name="123-").click()

    for label, chance in {label: chance for group in BAR for label, chance in group.items()}.items():
        page.keyboard.press("Control+Enter")
        expect(page.locator("#node-label")).to_have_value(label)
        ignites = label in BAR[1]
        page.get_by_role("radio", name="Как часто это бывает" if ignites else "Вероятность за один раз").check()
        box(page, "Сколько раз в год" if ignites else "Вероятность").fill(chance)
    for rate in FAILURES.values():
        page.get_by_role("button", name="К следующей причине без значения").click()
        page.get_by_role("radio", name="Вероятность за один раз").check()
        page.get_by_role("radio", name="Интенсивность отказов").check()
        box(page, "Интенсивность, в час").fill(rate)
        box(page, "Наработка, часов").fill("8760")
    expect(node(page, "Пожар в баре")).to_contain_text("1,59·10⁻⁷")
    press(page, "Покрытие")
    box(page, "Страховая сумма").fill("15 000 000")
    expect(page.locator("#preview")).to_contain_text("2,38")
    press(page, "Сохранить")

    [fire] = computed(page, site, expert, "Рассчитать")["outcomes"].values()
    fires = (1 - 0.98 * 0.97 * 0.99) * 0.017 * (1 - 0.9 * 0.99) * math.expm1(-2e-6 * 8760) * math.expm1(-1e-5 * 8760)
    assert (fire["frequency"], fire["verdict"]) == (pytest.approx(fires), "met")
    expect(page.locator(".answer").first).to_contain_text(re.compile(r"6\s300\s000"))
    with page.expect_download() as passport:
        page.get_by_role("link", name="Паспорт безопасности, PDF").click()
    assert passport.value.path().read_bytes().startswith(b"%PDF")


def test_an_uploaded_open_psa_tree_is_computed_by_the_worker(visit, site, expert):
    page = visit(site, expert, "en")
    press(page, "New system")
    files = {"tree.xml": models.TREE, "data.xml": models.DATA}
    page.get_by_label("Model file or Open-PSA files").set_input_files(
        [{"name": name, "mimeType": "application/xml", "buffer": content} for name, content in files.items()]
    )
    press(page, "Upload")
    expect(page.get_by_text("taken at their means")).to_be_visible()
    probability = computed(page, site, expert, "Compute")["outcomes"]["top"]["probability"]
    assert probability == pytest.approx(1 - 0.9 * (1 - 0.2 * 0.3))


def test_rows_are_added_with_every_kind_of_evidence_inside_them(visit, site, expert):
    page, created = opened(visit, site, expert, models.small())
    page.goto(f"/systems/{created}/model/protections/new/")
    box(page, "Protection").fill("Training")
    box(page, "Cost").fill("10")
    box(page, "Precondition").fill("a")
    page.get_by_label("What do you know?").select_option("experts")
    page.get_by_role("button", name="Add an opinion").click()
    page.get_by_label("How likely it is").last.select_option("L")
    page.get_by_role("button", name="Change a precondition").click()
    box(page, "Precondition").last.fill("b")
    box(page, "Probability").fill("1 %")
    press(page, "Save")
    changes = {"a": {"experts": {"opinions": [{"term": "L"}]}}, "b": {"probability": 0.01}}
    assert model_of(site, expert, created)["protections"] == {"Training": {"cost": 10, "set": changes}}


def test_a_shared_impact_is_completed_by_its_whole_name(visit, site, expert):
    page, created = opened(visit, site, expert, models.everything())
    ready(page)
    page.get_by_role("searchbox").fill("Propane")
    page.get_by_label("Given as").first.select_option("shared")
    box(page, "Name of the impact").press_sequentially("dust d")
    page.get_by_role("option", name="dust dose").click()
    box(page, "Unit").fill("mg")
    save(page)
    assert model_of(site, expert, created)["preconditions"]["gas"]["exceedance"]["impact"] == "dust dose"


def test_the_pages_are_accessible_and_fit_a_phone(visit, site, expert):
    page, created = opened(visit, site, expert, models.everything(), "ru", width=390)

    def check():
        check_accessibility(page)
        check_fits(page)

    for section, part in (("preconditions", "Propane"), ("outcomes", "blackout")):
        page.goto(f"/systems/{created}/model/{section}/")
        press(page, part)
        expect(page.locator("#preview dd").first).to_be_visible()
        assert page.locator("#preview-picture svg").count() == (part == "Propane")
        check()
    for address in ("workforce/", "cover/", "settings/", "revisions/", "revisions/1/", "../new/", "../"):
        page.goto(f"/systems/{created}/{address}")
        check()
