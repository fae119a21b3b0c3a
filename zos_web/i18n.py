"""Marking texts for translation. Every layer needs this, so it imports nothing of ours."""

from collections.abc import Callable

Translate = Callable[[str], str]


def N_(text: str) -> str:
    """Marks a text for translation; whoever shows it translates it."""
    return text


class Phrase(str):
    """A value inside a message that is itself translated, such as the name of a kind of thing."""
