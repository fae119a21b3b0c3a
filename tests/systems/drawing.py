"""Works the editor's page in a browser."""

import re

from playwright.sync_api import expect

_PASTE = """([text, html]) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  clipboardData.setData("text/html", html);
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def ready(page):
    page.locator("#editor[data-ready]").wait_for()


def opened(visit, site, account, document, **options):
    created = site.api(account).post("systems/", json=document).json()["id"]
    page = visit(site, account, **options)
    page.goto(f"/systems/{created}/")
    ready(page)
    return page


def system_id(page):
    return re.search("/systems/([0-9a-f-]{36})/", page.url)[1]


def stored(page, site, account):
    return site.api(account).get(f"systems/{system_id(page)}/model/").json()


def node(page, title):
    return page.get_by_role("treeitem", name=re.compile(f"^{re.escape(title)},")).first


def box(page, label):
    return page.get_by_role("textbox", name=label, exact=True)


def paste(page, text, html=""):
    page.evaluate(_PASTE, [text, html])


def save(page):
    page.keyboard.press("Control+s")
    expect(page.locator("#status")).not_to_have_class(re.compile("unsaved"))
