"""Wide and narrow pictures of pages: python -m tests.support.screenshots URL USER PASSWORD FOLDER PATH…"""

import argparse
import re
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.browser import accessibility_faults, launch, open_page, overflow, sign_in


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("url", "user", "password", "folder"):
        parser.add_argument(name)
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--lang", default="ru")
    options = parser.parse_args()
    with sync_playwright() as playwright:
        faults = []
        page = open_page(launch(playwright), options.url.rstrip("/"), faults, options.lang)
        sign_in(page, options.user, options.password)
        for path in options.paths:
            page.goto(path, wait_until="networkidle")
            for width in (1280, 390):
                page.set_viewport_size({"width": width, "height": 800})
                file = Path(options.folder) / f"{re.sub(r'[^a-z0-9]+', '-', path).strip('-') or 'home'}-{width}.png"
                page.screenshot(path=file, full_page=True)
                faults += [f"scrolls sideways by {overflow(page)} px"] if overflow(page) > 0 else []
                print(file, *faults, *accessibility_faults(page), sep="\n  ")
                faults.clear()


if __name__ == "__main__":
    main()
