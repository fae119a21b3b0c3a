import re
from concurrent.futures import ThreadPoolExecutor

import requests
from playwright.sync_api import expect

from tests.support.browser import check_accessibility, check_fits

AT_ONCE = 6


def together(send):
    with ThreadPoolExecutor(AT_ONCE) as pool:
        return list(pool.map(lambda _: send(), range(AT_ONCE)))


def test_requests_that_arrive_together_make_one_thing(each_site):
    account = each_site.account("insurer")
    api, pages = each_site.api(account), each_site.pages(account)
    form, clusters = f"{each_site.url}/clusters/new/", f"{each_site.url}/api/v1/clusters/"
    before = api.get("clusters/").json()["count"]
    for number in range(5):
        key = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', requests.get(form, cookies=pages.cookies).text)[1]
        values = {
            "csrfmiddlewaretoken": key,
            "name": "North",
            "currency": "RUB",
            "reserve": number,
            "confidence": "0.9",
        }
        headers = {**api.headers, "Idempotency-Key": key}
        sent = together(lambda values=values: requests.post(form, values, cookies=pages.cookies, allow_redirects=False))
        asked = together(lambda headers=headers: requests.post(clusters, json={"name": "South"}, headers=headers))
        for answers, status in ((sent, 302), (asked, 201)):
            assert {(one.status_code, one.headers.get("Location")) for one in answers} == {
                (status, answers[0].headers["Location"])
            }
        assert api.get("clusters/").json()["count"] == before + 2 * (number + 1)


def test_a_double_click_and_back_and_save_make_nothing_twice(site, visit, tmp_path):
    account = site.account("insurer")
    page, api = visit(site, account), site.api(account)
    before = api.get("clusters/").json()["count"]

    def save(name, clicks=1):
        page.fill("main [name=name]", name)
        with page.expect_navigation():
            page.locator("main button.primary").click(click_count=clicks)
        return api.get("clusters/").json()["count"] - before

    page.goto("/clusters/new/")
    assert save("Север", clicks=2) == 1
    page.go_back()
    assert save("Север") == 1
    expect(page.get_by_text("Эта форма уже была отправлена")).to_be_visible()
    check_accessibility(page)
    page.set_viewport_size({"width": 375, "height": 600})
    check_fits(page)
    page.screenshot(path=tmp_path / "repeat.png")
    page.go_back()
    assert save("Юг") == 2
    page.goto("/clusters/new/")
    assert save("Юг") == 2
    page.get_by_role("button", name="Сохранить ещё раз").click()
    expect(page.get_by_role("heading", name="Юг")).to_be_visible()
    assert api.get("clusters/").json()["count"] - before == 3
