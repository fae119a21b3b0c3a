"""What a name may be, and which name a mistyped one was meant to be."""

import unicodedata
from collections.abc import Collection
from itertools import islice

from zos_web.engine.problems import Place, Problem
from zos_web.i18n import N_, Phrase

MAX_NAME_LENGTH = 200
RESERVED = frozenset({"and", "or", "not", "xor", "и", "или", "не", "true", "false"})
_TWINS = str.maketrans("АВЕКМНОРСТУХаеорсухІіΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEKMHOPCTYXaeopcyxIiABEZHIKMNOPTYXo")
_MAX_COMPARED = 2000
_ALPHABETS = {"CYRILLIC": N_("Cyrillic"), "LATIN": N_("Latin"), "GREEK": N_("Greek")}


def is_name(text: str, *, parameter: bool = False) -> bool:
    # Python's identifiers cover every script, but also allow the middle dot, which is AND here.
    return (text if parameter else text.replace("-", "_")).isidentifier() and "·" not in text


def name_problem(name: str, place: Place, *, parameter: bool = False) -> Problem | None:
    if len(name) > MAX_NAME_LENGTH:
        return Problem(N_("a name has at most {limit} characters"), {"limit": MAX_NAME_LENGTH}, place)
    if not is_name(name, parameter=parameter):
        template = (
            N_("“{name}” cannot be a parameter's name. Use letters, digits and _, and start with a letter")
            if parameter
            else N_("“{name}” cannot be a name. Use letters, digits, _ and -, and start with a letter")
        )
        return Problem(template, {"name": name}, place)
    if not parameter and name.lower() in RESERVED:
        return Problem(N_("“{name}” is a word of the formula language. Choose another name"), {"name": name}, place)
    return None


def outline(name: str) -> str:
    """The same text for names that look the same on a screen."""
    return name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_TWINS)


def unknown(name: str, known: Collection[str], what: str, place: Place = ()) -> Problem:
    """Says that `name` is no known `what` (a marked phrase), and suggests the nearest that is."""
    import difflib  # only a refusal needs it

    values = {"name": name[:MAX_NAME_LENGTH], "what": Phrase(what)}
    shape = outline(name)
    twin = next((other for other in known if outline(other) == shape), None)
    if twin is not None and len(twin) == len(name):
        typed, meant = next(pair for pair in zip(name, twin, strict=True) if pair[0] != pair[1])
        if _alphabet(typed) and _alphabet(meant):
            return Problem(
                N_("{what} “{name}”: its “{typed}” is {alphabet}, while “{meant}” has a {other} letter there"),
                {**values, "typed": typed, "alphabet": _alphabet(typed), "meant": twin, "other": _alphabet(meant)},
                place,
            )
    folded = {outline(other).lower(): other for other in islice(known, _MAX_COMPARED)}
    near = difflib.get_close_matches(shape.lower()[:MAX_NAME_LENGTH], folded, n=1, cutoff=0.7)
    if twin or near:
        return Problem(
            N_("{what} “{name}”. Did you mean “{meant}”?"), {**values, "meant": twin or folded[near[0]]}, place
        )
    if 0 < len(known) <= 15:
        return Problem(N_("{what} “{name}”. Known: {known}"), {**values, "known": ", ".join(known)}, place)
    return Problem(N_("{what} “{name}”"), values, place)


def _alphabet(letter: str) -> Phrase:
    return Phrase(_ALPHABETS.get(unicodedata.name(letter, "?").split()[0], ""))
