import json
import lzma

from playwright.sync_api import expect

from tests.register.samples import plant, protected
from tests.site.sample_database import FOLDER
from tests.support.browser import check_accessibility, check_fits
from tests.support.installation import Api, Installation


def looks_right(page):
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        check_accessibility(page)
        check_fits(page)


def test_an_administrator_computes_the_plant_and_plans_the_work(site, visit):
    account = site.account("admin")
    for document in (protected("Котельная"), plant("Склад", norm=1e-4)):
        site.api(account).post("systems/", json=document).raise_for_status()
    page = visit(site, account)
    page.get_by_role("button", name="Пересчитать все устаревшие").click()
    expect(page.locator(".matrix td a")).to_have_text("Средний риск: 2")
    expect(page.locator(".register tbody tr").first).to_contain_text("Норматив превышен")
    page.get_by_role("link", name="Площадка и цех").first.click()
    page.get_by_label("Площадка").fill("Север")
    page.get_by_role("button", name="Сохранить").click()
    page.get_by_label("Группировка").select_option("site")
    page.get_by_role("button", name="Найти").click()
    expect(page.locator(".group").first).to_contain_text("Север")
    looks_right(page)

    page.get_by_role("link", name="План мероприятий").click()
    page.get_by_role("link", name="Fan").click()
    page.get_by_label("Срок исполнения").fill("2020-01-31")
    page.get_by_role("button", name="Сохранить").click()
    expect(page.locator(".register tbody")).to_contain_text("Просрочено")
    looks_right(page)


def test_the_results_of_the_first_release_are_in_the_register(request):
    site = Installation("sqlite")
    request.addfinalizer(site.remove)
    site.data.mkdir()
    (site.data / "zos.sqlite3").write_bytes(lzma.decompress((FOLDER / "1.0.0.sqlite3.xz").read_bytes()))
    site.start("--only", "web")
    stored = json.loads((FOLDER / "1.0.0.json").read_text())
    api = Api(site.url, site.zos("token", "add", stored["expert"]).stdout.strip())
    computed = [row for row in api.get("register/").json()["results"] if row["run"]]
    assert {row["system"] for row in computed} == {run["system"] for run in stored["runs"]} != set()
    for row in computed:
        run = api.get(f"runs/{row['run']}/").json()
        assert (row["frequency"], row["stale"]) == (
            run["result"]["outcomes"][row["outcome"]]["frequency"],
            run["stale"],
        )
        assert "earlier_release" in row["doubts"]
