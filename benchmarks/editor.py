"""How soon the editor opens a fault tree and redraws an edit: `python -m benchmarks.editor FILE.xml…`."""

import statistics
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.browser import launch, open_page, sign_in
from tests.support.installation import Installation

OPENINGS = 5
# From the start of the navigation to the frame after the tree is drawn and takes keys.
_WATCH = """window.opened = new Promise((resolve) => new MutationObserver(() => {
  requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
}).observe(document, { subtree: true, attributeFilter: ["data-ready"] }))"""
# From an edit to the frame after it: a change of gate, a new cause, and their undoing.
_EDITS = """async () => {
  const { actions } = await import("/static/systems/editor/main.js");
  const add = () => actions.pasteOutline([{ label: "New", children: [] }]);
  const edits = [actions.nextKind, add, actions.undo, actions.undo];
  const times = [];
  for (let step = 0; step < 40; step++) {
    const start = performance.now();
    edits[step % edits.length]();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    times.push(performance.now() - start);
  }
  return times;
}"""


def main() -> None:
    with Installation("sqlite") as site, sync_playwright() as playwright:
        account, faults = site.account(), list[str]()
        page = open_page(launch(playwright), site.url, faults, "en")
        sign_in(page, account.name, account.password)
        page.add_init_script(_WATCH)
        for file in map(Path, sys.argv[1:]):
            page.goto("/systems/new/")
            page.locator("[type=file]").set_input_files(file)
            page.get_by_role("button", name="Upload").click()
            page.locator("#editor[data-ready]").wait_for()
            openings = []
            for _ in range(OPENINGS):
                page.locator("#node-figure:not(.stale)").wait_for()
                page.goto(page.url)
                openings.append(page.evaluate("window.opened"))
            edits = page.evaluate(_EDITS)
            print(
                f"{file.stem}: opens in {statistics.median(openings):.0f} ms; "
                f"an edit is redrawn in {statistics.median(edits):.0f} ms, at most {max(edits):.0f} ms"
            )
        if faults:
            raise SystemExit("\n".join(faults))


if __name__ == "__main__":
    main()
