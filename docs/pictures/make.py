"""Makes the README's pictures on a throwaway installation: `python -m docs.pictures.make`."""

from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.browser import launch, open_page, sign_in
from tests.support.installation import Installation
from zos_web import library

FOLDER = Path(__file__).parent
LANGUAGE = "en"


def main() -> None:
    with Installation("sqlite") as site, sync_playwright() as playwright:
        password = site.zos("user", "add", "expert", "--role", "expert", "--org", "Plant").stdout.split()[-1]
        faults: list[str] = []
        page = open_page(launch(playwright), site.url, faults, LANGUAGE)
        page.set_viewport_size({"width": 1280, "height": 1000})
        sign_in(page, "expert", password)
        page.get_by_role("link", name="New system").first.click()
        page.get_by_role("button", name=library.entry("bar-fire", LANGUAGE).title).click()
        page.locator("#editor[data-ready]").wait_for()
        page.get_by_role("button", name="Compute").first.click()
        page.locator("#causes").wait_for()
        page.screenshot(path=FOLDER / "result.png", full_page=True)
        account = site.account(organisation="Bar")
        for language, file in (("en", "editor.png"), ("ru", "editor.ru.png")):
            created = site.api(account).post("systems/", json=library.load("bar-fire", language)).json()["id"]
            page = open_page(page.context.browser, site.url, faults, language, width=1440)
            sign_in(page, account.name, account.password)
            page.goto(f"/systems/{created}/#alarm")
            page.locator("#node-figure.exact").wait_for()
            page.wait_for_load_state("networkidle")
            page.screenshot(path=FOLDER / file)
        if faults:
            raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
