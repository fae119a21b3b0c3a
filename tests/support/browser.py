"""The system's Chromium, driven by Playwright."""

import os
import shutil
from pathlib import Path

AXE = Path(__file__).parent / "vendor" / "axe-core" / "axe.min.js"
HOW_TO_GET = "Chromium is not installed: `apt-get install chromium`, or set ZOS_CHROMIUM to its path"
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
# A refused form is a 4xx by design, and both the browser and htmx remark on it.
_EXPECTED = ("Failed to load resource: the server responded with a status of 4", "Response Status Error Code 4")


def chromium_path():
    names = (os.environ.get("ZOS_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next((path for name in names if name and (path := shutil.which(name))), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=_FLAGS)


def open_page(browser, url, faults, language="ru", width=1280):
    """A page in a context of its own. Console errors, CSP violations and foreign requests are added to `faults`."""
    context = browser.new_context(base_url=url, locale=language, viewport={"width": width, "height": 900})
    context.set_default_timeout(60_000)

    def note_console(message):
        if message.type == "error" and not message.text.startswith(_EXPECTED):  # CSP violations come this way too
            faults.append(f"console: {message.text}")

    def note_request(request):
        if not request.url.startswith((f"{url}/", "data:", "blob:")):
            faults.append(f"request to another host: {request.url}")

    context.on("console", note_console)
    context.on("request", note_request)
    context.on("weberror", lambda error: faults.append(f"script: {error.error}"))
    return context.new_page()


def sign_in(page, name, password):
    page.goto("/sign-in/")
    page.fill("[name=username]", name)
    page.fill("[name=password]", password)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")


def accessibility_faults(page):
    page.evaluate(f"() => {{ {AXE.read_text()} }}")  # through the debugger, which the CSP does not govern
    found = page.evaluate("tags => axe.run({runOnly: tags, preload: false, resultTypes: ['violations']})", _WCAG_AA)
    return [f"{rule['id']}: {node['html'][:200]}" for rule in found["violations"] for node in rule["nodes"]]


def overflow(page):
    return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")


def check_accessibility(page):
    faults = accessibility_faults(page)
    assert not faults, f"{page.url}:\n" + "\n".join(faults)


def check_fits(page):
    assert overflow(page) <= 0, f"{page.url} scrolls sideways by {overflow(page)} px"
