"""From a publication to a loss ratio, in Russian, by pointing and typing."""

from playwright.sync_api import expect

from tests.insurance.samples import plant
from tests.support.browser import check_accessibility, check_fits

NAME = "Цех <script>alert(1)</script>"


def look(page):
    check_accessibility(page)
    page.set_viewport_size({"width": 390, "height": 800})
    check_fits(page)
    page.set_viewport_size({"width": 1280, "height": 800})


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def test_an_insurer_prices_a_published_model_and_keeps_its_cluster(site, visit):
    expert, insurer = site.account(), site.account("insurer")
    system = site.api(expert).post("systems/", json=plant(NAME)).json()["id"]
    page = visit(site, expert)
    page.goto(f"/systems/{system}/publications/")
    page.get_by_label("Страховщик").fill(insurer.organisation)
    press(page, "Опубликовать")
    expect(page.get_by_role("button", name="Отозвать")).to_be_visible()
    look(page)

    page = visit(site, insurer)
    press(page, "Кластеры", "link")
    press(page, "Новый кластер", "link")
    page.get_by_label("Название кластера").fill("Заводы")
    page.get_by_label("Резерв").fill("100 000,50")
    page.get_by_label("Надёжность").fill("99,9")
    press(page, "Создать кластер")
    expect(page.get_by_label("Надёжность")).to_have_attribute("aria-invalid", "true")
    look(page)
    page.get_by_label("Надёжность").fill("99,9 %")
    press(page, "Создать кластер")

    page.goto("/published/")
    press(page, NAME, "link")
    look(page)
    press(page, "Получить котировку", "link")
    page.get_by_label("Страховая сумма", exact=True).fill("5 000 000")
    page.get_by_label("Доля расходов").fill("100 %")
    press(page, "Получить котировку")
    expect(page.get_by_label("Доля расходов")).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_label("Страховая сумма", exact=True)).to_have_value("5 000 000")
    look(page)
    page.get_by_label("Доля расходов").fill("0,2")
    press(page, "Получить котировку")
    expect(page.locator(".stat-value")).to_have_text(["500 RUB", "625 RUB", "0,01 %"])
    press(page, "Проверить пересчётом")
    expect(page.get_by_text("результат тот же")).to_be_visible()
    look(page)

    press(page, "Заключить договор", "link")
    page.get_by_label("Число объектов").fill("200")
    press(page, "Заключить договор")
    press(page, f"№ 1 · {NAME}", "link")
    press(page, "Записать страховой случай", "link")
    page.get_by_label("Что произошло").select_option(label="Poisoning")
    page.get_by_label("Ущерб").fill("12 500")
    press(page, "Сохранить")
    press(page, "Записать выплату")
    expect(page.locator(".stat-value")).to_have_text(["12 500", "12 500", "0"])
    look(page)

    press(page, "Заводы", "link")
    press(page, "Рассчитать")
    expect(page.locator(".answer")).to_contain_text("0,2 %")
    expect(page.locator("figure.picture svg").first).to_contain_text("Премии и резерв")
    expect(page.locator("#ledger")).to_contain_text("12,5 %")
    look(page)

    press(page, "Общие события и перестрахование", "link")
    page.get_by_label("Общее событие", exact=True).fill("Паводок")
    page.get_by_label("Вероятность за год").fill("2 %")
    page.get_by_role("textbox", name="Предпосылки").fill("c")
    page.get_by_label("Собственное удержание").fill("150 000")
    press(page, "Сохранить")
    expect(page.get_by_label("Вероятность за год")).to_have_attribute("aria-invalid", "true")
    look(page)
    page.get_by_label("Вероятность за год").fill("0,5 %")
    press(page, "Сохранить")
    press(page, "Рассчитать")
    expect(page.locator(".answer")).to_contain_text("0,699 %")
    look(page)

    press(page, "Импортировать договоры", "link")
    look(page)
    table = f"Система;Страховая сумма;Дата начала;Дата окончания\n{system};2 млн;01.01.2025;31.12.2025"
    page.get_by_label("Файл").set_input_files({"name": "год.csv", "mimeType": "text/csv", "buffer": table.encode()})
    press(page, "Проверить файл")
    expect(page.get_by_role("table")).to_contain_text("2 000 000")
    look(page)
    press(page, "Импортировать эти договоры")
    expect(page.get_by_text("Договоры импортированы")).to_be_visible()
    press(page, "Заводы", "link")
    look(page)
    press(page, "Считать одним объектом")
    expect(page.get_by_text("Договоры отнесены к одному объекту")).to_be_visible()
