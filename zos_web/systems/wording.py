"""A model's logic and numbers in the words of the page."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext

from zos_web.engine.model.records import Event, Model
from zos_web.engine.syntax.formulas import Gate
from zos_web.engine.syntax.numbers import show_exact, show_number
from zos_web.engine.views.words import read_formula
from zos_web.web.forms import language


def translated(titles: Mapping[Any, str]) -> dict[str, str]:
    return {key: gettext(title) for key, title in titles.items()}


def sentence(model: Model, event: Event) -> str:
    """How the causes of an event or outcome combine; empty in a draft."""
    if event.network:
        return gettext("“{target}” is reached from {sources} over the links of a network.").format(
            target=event.network.target, sources=", ".join(event.network.sources)
        )
    if not event.has_logic:
        return ""
    formula: Any = event.formula
    if event.paths:
        paths = tuple(Gate("and", tuple(path)) if path[1:] else path[0] for path in event.paths)
        formula = Gate("or", paths) if paths[1:] else paths[0]
    return read_formula(formula, model.label_of, gettext)


def figure(value: Any) -> str:
    """A number with all the digits that were typed, or an expression."""
    if isinstance(value, str):
        return value
    return show_number(value, language(), 12) if abs(value) < 1e15 else show_exact(value, language())
