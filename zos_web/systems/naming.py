"""Names for the parts that a user only described."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from zos_web.engine.model.records import Model
from zos_web.engine.syntax.names import name_problem, outline
from zos_web.systems.documents import Document, value_at
from zos_web.systems.sections import CAUSES, SECTIONS

MAX_WORD_LENGTH = 30
MAX_TITLES_LISTED = 3


class Namer:
    """Gives each name once, and none that looks like a name in the model."""

    def __init__(self, section: str, model: Model | None = None) -> None:
        names = [name for one in SECTIONS.values() if one.prefix for name in one.parts(model)] if model else []
        self.taken = {outline(name) for name in names}
        self.numbered = (f"{SECTIONS[section].prefix}{number}" for number in count(1))

    def name_for(self, label: str) -> str:
        """A description of one word is its own name; any other gets x1, x2 and so on."""
        fits = len(label) <= MAX_WORD_LENGTH and not name_problem(label, ()) and outline(label) not in self.taken
        name = label if fits else next(name for name in self.numbered if name not in self.taken)
        self.taken.add(outline(name))
        return name

    def drafts(self, labels: Iterable[str]) -> dict[str, Document]:
        named = ((self.name_for(label), label) for label in labels)
        return {name: {} if name == label else {"label": label} for name, label in named}


def listed_titles(document: Document, names: Sequence[str], section: str | None = None) -> str:
    """The first of these parts by their descriptions, for a revision's summary. With no `section`, they are causes."""
    sections = [section] if section else [one.key for one in CAUSES.sections]
    titles = (
        next(filter(None, (value_at(document, (key, name, "label")) for key in sections)), name)
        for name in names[:MAX_TITLES_LISTED]
    )
    return listed([*titles, *names[MAX_TITLES_LISTED:]])


def listed(titles: Sequence[str]) -> str:
    return ", ".join(titles[:MAX_TITLES_LISTED]) + (f" … ({len(titles)})" if len(titles) > MAX_TITLES_LISTED else "")


def labels_of(model: Model) -> dict[str, str]:
    return {name: one.label for section in CAUSES.sections for name, one in section.parts(model).items()}


def name_described_as(labels: Mapping[str, str], text: str) -> str:
    """The name of the one cause with this description. Names, and any other text, come back as they are."""
    if all(word in labels for word in text.split()):
        return text
    wanted = text.casefold().split()
    found = [name for name, label in labels.items() if label.casefold().split() == wanted]
    return found[0] if len(found) == 1 else text
