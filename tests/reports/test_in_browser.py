"""Reading a result in Chromium, in Russian."""

from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.reports.files import docx_text, pdf_text
from tests.runs.samples import NASTY, ladder, nasty, store
from tests.support.browser import check_accessibility, check_fits
from zos_web import library


@pytest.fixture(scope="module")
def expert(site):
    return site.account("expert")


def computed(site, expert, document, options):
    api = site.api(expert)
    system = api.post("systems/", json=document).json()["id"]
    run = api.post(f"systems/{system}/runs/", json=options, headers={"Prefer": "wait=60"}).json()
    assert run["status"] == "done"
    return system, run["id"]


def saved(page, link):
    with page.expect_download() as download:
        link.click()
    return download.value.path().read_bytes()


def test_the_boiler_rooms_passport_is_four_clicks_from_the_list(site, expert, visit):
    page, name = visit(site, expert), library.entry("boiler-room", "ru").title
    page.get_by_role("link", name="Новая система").first.click()
    page.get_by_role("button", name=name).click()
    page.get_by_role("button", name="Рассчитать").first.click()
    text = pdf_text(saved(page, page.get_by_role("link", name="Паспорт безопасности")))
    answer = " ".join(page.locator(".answer").first.inner_text().split())
    assert "примерно раз в" in answer
    assert answer in text
    assert f"Паспорт безопасности {name}" in text


def test_two_revisions_are_compared(site, expert, visit):
    system, _ = computed(site, expert, store(), {})
    api = site.api(expert)
    version = api.get(f"systems/{system}/model/").headers["ETag"]
    api.put(f"systems/{system}/model/", json=store(parameters={"q": 0.001}), headers={"If-Match": version})
    page = visit(site, expert)
    page.goto(f"/systems/{system}/runs/")
    expect(page.get_by_text("Устарел")).to_be_visible()
    check_accessibility(page)
    page.get_by_role("link", name="Сравнить с другой редакцией").click()
    row = page.get_by_role("row", name="Вероятность")
    expect(row.get_by_role("cell")).to_have_text(["4,45·10⁻⁴", "4,45·10⁻⁵", "в 10 раз ниже"])
    expect(page.locator("ins")).to_contain_text("0,001")
    page.get_by_label("Вариант A").select_option(index=1)
    page.get_by_label("Вариант B").select_option(index=2)
    page.get_by_role("button", name="Сравнить").click()
    expect(row.get_by_role("cell")).to_have_text(["4,45·10⁻⁵", "4,45·10⁻⁴", "в 10 раз выше"])
    check_accessibility(page)
    page.set_viewport_size({"width": 390, "height": 800})
    check_fits(page)


def test_markup_in_a_label_is_text_everywhere(site, expert, visit):
    _, run = computed(site, expert, nasty(), {"with": ["paths", "importance"]})
    page = visit(site, expert)
    page.goto(f"/runs/{run}/")
    expect(page.locator(".answer")).to_contain_text(NASTY)
    page.get_by_role("heading", name="Причины", exact=True).click()
    expect(page.locator(".tree text", has_text="<script> #import")).to_be_visible()
    assert page.locator("main script").count() == 0
    picture = ElementTree.fromstring(saved(page, page.locator(".tree").get_by_role("link", name="Скачать SVG")))
    assert "<script> #import" in [one.text for one in picture.findall(".//{*}text")]
    assert not picture.findall(".//{*}script")
    assert NASTY in pdf_text(saved(page, page.get_by_role("link", name="Паспорт безопасности")))
    page.get_by_text("Другие файлы").click()
    assert NASTY in docx_text(saved(page, page.get_by_role("link", name="Паспорт, DOCX")))


def test_the_tree_folds_zooms_and_is_searched(site, expert, visit):
    _, run = computed(site, expert, ladder(60), {"with": ["importance"]})
    page = visit(site, expert)
    page.goto(f"/runs/{run}/#panel-tree")
    tree = page.locator(".tree")
    top, picture = tree.locator('[data-key="0"]'), tree.locator(".tree-canvas svg")
    top.press("Enter")
    expect(tree.locator("[data-key]")).to_have_count(1)
    expect(top).to_be_focused()
    top.click()
    expect(tree.locator("[data-key]")).to_have_count(3)
    width = picture.bounding_box()["width"]
    tree.get_by_role("button", name="Увеличить").click()
    assert picture.bounding_box()["width"] == pytest.approx(1.25 * width, abs=1)
    tree.get_by_role("searchbox").fill("valve")
    tree.get_by_role("searchbox").press("Enter")
    expect(tree.locator("[data-marked]").first).to_be_in_viewport()
    assert b"Deep valve" in saved(page, tree.get_by_role("link", name="Скачать SVG"))
    tree.get_by_role("button", name="Вернуться к исходу").click()
    expect(tree.locator("[data-marked]")).to_have_count(0)


def test_chapters_are_folded_but_open_by_address_and_print_whole(site, expert, visit):
    _, run = computed(site, expert, store(), {"with": ["importance", "protections"]})
    page = visit(site, expert)
    page.goto(f"/runs/{run}/")
    expect(page.locator("#action")).to_contain_text("Filter")
    expect(page.locator("#panel-premium")).to_be_hidden()
    check_accessibility(page)
    assert "Брутто-премия" in pdf_text(page.pdf())
    expect(page.locator("#panel-premium")).to_be_hidden()
    page.get_by_role("link", name="Дерево и все причины").click()
    expect(page.locator("#panel-tree")).to_be_in_viewport()
    page.goto(f"/runs/{run}/?outcome=#panel-premium")
    expect(page.locator("#panel-premium")).to_be_in_viewport()


def test_the_pages_are_accessible_and_fit_a_phone(site, expert, visit):
    options = {**library.entry("boiler-room", "ru").options, "exclude": ["stoker"]}
    system, run = computed(site, expert, library.load("boiler-room", "ru"), options)
    page = visit(site, expert, width=390)
    for url in (
        f"/runs/{run}/",
        f"/runs/{run}/tables/sweep/",
        f"/systems/{system}/runs/new/",
        f"/systems/{system}/views/?view=scheme",
    ):
        assert page.goto(url).ok
        page.evaluate("document.querySelectorAll('.chapter').forEach((one) => (one.open = true))")
        check_fits(page)
        check_accessibility(page)
