"""One save of the editor's page is one revision."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from django.shortcuts import get_object_or_404

from zos_web.systems.documents import Document
from zos_web.systems.editor.edits import PartEdit, edited, parts_of, renamed, titles_of
from zos_web.systems.editor.merging import Merged, merge
from zos_web.systems.editor.state import row_ids
from zos_web.systems.models import Revision, System
from zos_web.systems.naming import listed
from zos_web.systems.revisions import commit, editing
from zos_web.web.actor import Actor
from zos_web.web.transactions import aside, brief


class Saved(NamedTuple):
    """Nothing was stored if `merged` has clashes. It is None if nobody else had saved."""

    revision: Revision
    merged: Merged | None


@brief
def save_edits(
    *,
    actor: Actor,
    system: System,
    base: int,
    edits: Sequence[PartEdit],
    rows: Mapping[str, str] | None = None,
    choices: Mapping[str, str] | None = None,
    seen: int | None = None,
) -> Saved:
    """`rows` are the ids that the parts of `base` had. `choices` settle the clashes with revision `seen`."""
    with editing(actor, system) as current:
        head = system.head
        start = head if base == head.number else get_object_or_404(system.revisions, number=base)
        name_of = {} if start is head else {row: name for name, row in row_ids(system).items()}
        their_names = {key: name_of[row] for key, row in (rows or {}).items() if name_of.get(row, key) != key}
        settled = (choices or {}) if seen == head.number else {}
        document, names, merged = aside(head.id, partial(_joined, start, head, edits, their_names, settled))
        if document is None or document == current:
            return Saved(head, merged)

        before, after = parts_of(current), parts_of(document)
        renames = {(before[old][0], old): new for old, new in names.items() if old in before}
        # A deleted part's row must not pass for that of a part which takes its name.
        renames |= {(before[new][0], new): f"\0{new}" for new in names.values() if new in before and new not in names}
        added = [name for name in after if name not in before and name not in renames.values()]
        gone = [name for name in before if name not in after and name not in names]
        changed = [name for name in after if name not in added and after[name] != before.get(name)]
        if gone and not added:
            action, subject = "deleted", _listed(current, gone)
        else:
            action, subject = "added" if added else "changed", _listed(document, added or changed)
        if (gone or added) and (len(changed) > 1 or (gone and added)):
            action, subject = "changed", _listed(document, changed + added)
        return Saved(commit(actor, system, document, action, subject, renames), merged)


def _listed(document: Document, keys: Sequence[str]) -> str:
    titles = titles_of(document)
    return listed([titles[key] for key in keys])


def _joined(
    start: Revision,
    head: Revision,
    edits: Sequence[PartEdit],
    their_names: Mapping[str, str],
    choices: Mapping[str, str],
) -> tuple[Document | None, dict[str, str], Merged | None]:
    mine = edited(start.document, edits)
    names = {edit.key: edit.name for edit in edits if edit.section and edit.name not in ("", edit.key)}
    whole = renamed(mine, names)
    if start.hash == head.hash or whole == head.document:
        return whole, names, None
    merged = merge(start.document, mine, head.document, my_names=names, their_names=their_names, choices=choices)
    return None if merged.clashes else renamed(merged.document, merged.names), merged.names, merged
