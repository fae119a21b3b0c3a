from playwright.sync_api import expect

from tests.support.browser import check_accessibility, check_fits, sign_in


def looks_right(page):
    check_accessibility(page)
    check_fits(page)


def test_an_administrator_on_a_phone_adds_a_user_and_finds_what_they_did(site, visit):
    page = visit(site, site.account("admin"), width=390)
    page.get_by_role("link", name="Люди").click()
    looks_right(page)
    page.get_by_role("link", name="Добавить пользователя").click()
    page.get_by_label("Имя пользователя").fill("два слова")
    page.get_by_label("Страховщик").check()
    page.get_by_role("button", name="Добавить").click()
    expect(page.get_by_text("состоит из букв")).to_be_visible()
    looks_right(page)
    page.get_by_label("Имя пользователя").fill("Кочегар")
    page.get_by_role("button", name="Добавить").click()
    password = page.locator("#secret").inner_text()

    other = visit(site)
    other.goto("/sign-in/")
    looks_right(other)
    sign_in(other, "кочегар", password)
    other.get_by_text("Кочегар").click()
    other.get_by_role("link", name="Токены API").click()
    other.get_by_label("Название токена").fill("<script>Учёт")
    other.get_by_role("button", name="Создать токен").click()
    expect(other.locator("#secret")).to_contain_text("zos_")
    looks_right(other)

    page.get_by_role("link", name="История действий").click()
    page.get_by_label("Поиск по словам").fill("УЧЕТ")
    page.get_by_role("button", name="Найти").click()
    expect(page.locator(".audit-records > li")).to_have_count(1)
    expect(page.locator(".audit-records")).to_contain_text("Создан токен · <script>Учёт")
    looks_right(page)
    page.get_by_role("button", name="English").click()
    page.get_by_role("link", name="Check the chain").click()
    page.get_by_role("button", name="Check the chain").click()
    expect(page.get_by_role("status")).to_contain_text("The chain is intact.")
    looks_right(page)


def test_the_api_reference_draws_itself_under_the_content_security_policy(site, visit):
    page = visit(site)
    page.goto("/api/v1/docs/")
    page.get_by_text("Read the organisation's audit history").click()
    expect(page.get_by_role("button", name="Try it out")).to_be_visible()
