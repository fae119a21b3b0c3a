"""The folding tree of a page. Its whole state is in the query: `root`, `open`, `mark` and `find`."""

from typing import Any
from urllib.parse import urlencode

from django.http import QueryDict

from zos_web.pictures.svg import stacked
from zos_web.presentation.tree import FoldingTree

_MAX_MATCHES = 12


def tree_window(tree: FoldingTree, query: QueryDict, url: str) -> dict[str, Any]:
    """The context of runs/_tree_window.html."""
    root, opened, mark, matches = _state(tree, query)
    svg = tree.svg(root, opened, mark, live=True)
    title = tree.assessment.title
    return {
        "url": url,
        "outcome": tree.outcome,
        "root": root,
        "root_title": title(root),
        "mark": mark,
        "mark_title": title(mark) if mark != root and tree.model.definition(mark) else "",
        "find": query.get("find", "").strip(),
        "matches": [(name, title(name)) for name in matches[:_MAX_MATCHES]],
        "match_count": len(matches),
        "svg": svg,
        "legend": tree.legend,
        "cut": tree.cut,
        "state": urlencode({"outcome": tree.outcome, "root": root, "open": ",".join(opened), "mark": mark}),
    }


def tree_picture(tree: FoldingTree, query: QueryDict) -> str:
    """The same window, to be saved."""
    root, opened, mark, _ = _state(tree, query)
    return stacked(tree.svg(root, opened, mark), tree.legend(), tree.assessment.title(root))


def _state(tree: FoldingTree, query: QueryDict) -> tuple[str, list[str], str, list[str]]:
    root, mark, find = (query.get(key, "") for key in ("root", "mark", "find"))
    matches = tree.search(find) if find.strip() else []
    mark = mark if mark and tree.holds(mark) else next(iter(matches), "")
    if mark and not root:
        root, key = tree.reveal(mark)
        return root, [key], mark, matches
    root = root if root and tree.holds(root) else tree.outcome
    return root, query["open"].split(",") if "open" in query else tree.first_view(root), mark, matches  # type: ignore[union-attr]
