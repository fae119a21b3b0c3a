from playwright.sync_api import expect

from tests.formats.journals.files import SAMPLES
from tests.logs.helpers import MODEL
from tests.support.browser import check_accessibility, check_fits


def test_the_accidents_of_a_near_miss_journal_give_a_frequency(site, visit):
    account = site.account()
    system = site.api(account).post("systems/", json=MODEL).json()["id"]
    page = visit(site, account, language="en", width=390)
    main = page.locator("main")

    def click(name, role="button"):
        check_fits(page)
        with page.expect_navigation():
            page.get_by_role(role, name=name, exact=True).first.click()

    page.goto("/logs/upload/")
    page.get_by_label("File").set_input_files(SAMPLES.parent / "cases" / "journals" / "near-miss-a.csv")
    click("Read the file")
    expect(main).to_contain_text("Column “Вид происшествия” sorts the rows into groups")
    check_accessibility(page)
    page.get_by_label("Несчастный случай — 2").check()
    click("Apply the answers")
    expect(main).not_to_contain_text("Questions about the file")
    page.get_by_label("Person-years").fill("200")
    click("Save the entries")
    click("Open the log", "link")
    expect(main).to_contain_text("2 in 200 person-years")

    click("Link a precondition", "link")
    click("No protective equipment", "link")
    page.get_by_label("People exposed").fill("350")
    click("Link to the log")
    page.goto(f"/systems/{system}/")
    click("Compute")
    expect(main).to_contain_text("3.5 times a year")
    expect(main).not_to_contain_text("nobody has answered")


def test_a_result_follows_an_uploaded_journal(site, visit):
    account = site.account()
    system = site.api(account).post("systems/", json=MODEL).json()["id"]
    page = visit(site, account, language="en", width=390)

    def click(name, role="button"):
        with page.expect_navigation():
            page.get_by_role(role, name=name, exact=True).first.click()

    def check_page():
        check_fits(page)
        check_accessibility(page)

    page.goto("/logs/")
    click("Import a journal", "link")
    page.get_by_label("File").set_input_files(SAMPLES / "ppe-excel.csv")
    click("Read the file")
    expect(page.locator("main")).to_contain_text("Line 16: totals")
    check_page()
    click("Save the entries")
    click("Open the log", "link")
    log = page.url

    click("Link a precondition", "link")
    click("No protective equipment", "link")
    click("Link to the log")
    expect(page.locator("main")).to_contain_text("The figure follows a log")
    page.goto(f"/systems/{system}/")
    click("Compute")
    expect(page.locator("main")).to_contain_text("0.001762")
    result = page.url

    page.goto(log)
    page.get_by_label("Date", exact=True).fill("2026-01-05")
    page.get_by_label("Trials").fill("240")
    page.get_by_label("Cases").fill("34")
    click("Add an entry")
    check_page()

    page.goto(result)
    stale = page.locator(".notice", has_text="This result is out of date")
    expect(stale).to_be_visible()
    expect(page.locator("main")).to_contain_text("0.001762")
    with page.expect_navigation():
        stale.get_by_role("button").click()
    expect(page.locator("main")).to_contain_text("0.004")
    expect(page.locator("main")).not_to_contain_text("0.001762")
    expect(stale).to_have_count(0)
