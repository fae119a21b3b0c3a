"""JSON as it comes in and goes out. A duplicate key or a NaN is refused, where `json` would let it pass."""

import gc
import json
import marshal
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from zos_web.engine.problems import InputError, Place, Problem, refuse
from zos_web.engine.schema.fields import NOT_TEXT
from zos_web.formats.text import decode
from zos_web.i18n import N_, Phrase

MAX_DEPTH = 32
_MAX_SHARED = 50_000  # parts that are remembered
_CAUSES = {
    "Expecting ',' delimiter": N_("a comma or a closing bracket is missing"),
    "Expecting ':' delimiter": N_("a colon is missing"),
    "Expecting property name": N_("a key in double quotes is expected; look for a stray or a decimal comma"),
    "Illegal trailing comma": N_("a key in double quotes is expected; look for a stray or a decimal comma"),
    "Unterminated string": N_("a text has no closing quote"),
    "Invalid control character": N_("a text has no closing quote"),
    "Extra data": N_("something follows the end of the document"),
    "Expecting value": N_("a value is expected"),
}


class _Repeating(dict[str, Any]):
    repeated: str


class _Sharing:
    """Reads objects so that equal parts of a cluster's models are one object, which saves much of the memory."""

    def __init__(self) -> None:
        self._known: dict[bytes, Any] = {}

    def __call__(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            return _object(pairs)
        if "model" in found and type(model := found["model"]) is dict and "format" in model:
            with suppress(ValueError):  # a duplicate key, or too deep; `_check` says which
                self._share(model)
        return found

    def _share(self, model: dict[str, Any]) -> None:
        known = self._known
        if len(known) > _MAX_SHARED:
            known.clear()
        for key, part in model.items():
            # Unlike `==`, these bytes tell true from 1.
            model[key] = known.setdefault(marshal.dumps(part, 2), part)
            if model[key] is part and type(part) is dict:
                for name, inner in part.items():
                    part[name] = known.setdefault(marshal.dumps(inner, 2), inner)


def parse_json(data: bytes | str, *, shares: bool = False) -> Any:
    """With `shares`, the models in a cluster may have parts in common, so they must not be changed."""
    text = decode(data) if isinstance(data, bytes) else data.removeprefix("\ufeff")
    if not text.strip():
        raise refuse(N_("the document is empty"))
    try:
        with _uncollected():
            document = json.loads(text, object_pairs_hook=_Sharing() if shares else _object, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        raise InputError([_syntax_problem(error)]) from None
    except RecursionError:
        raise refuse(N_("the document is nested more than {limit} levels deep"), limit=MAX_DEPTH) from None
    if not _is_plain([document], MAX_DEPTH):
        _check(document, ())
    return document


def parse_model_file(data: bytes) -> Any:
    """A file that a user chose, which may be of quite another kind."""
    try:
        document = parse_json(data, shares=True)
        if isinstance(document, dict) and "format" in document:
            return document
    except InputError:
        _refuse_other_kind(data)
        raise
    _refuse_other_kind(data)
    return document


def _refuse_other_kind(data: bytes) -> None:
    from zos_web.formats.other_files import refuse_other_kind  # only a refusal needs it

    refuse_other_kind(data)


def write_json(document: Any) -> str:
    return json.dumps(document, ensure_ascii=False, allow_nan=False, indent=2) + "\n"


@contextmanager
def _uncollected() -> Iterator[None]:
    """A document has no cycles, and looking for them takes a third of the time of reading a large one."""
    if was_on := gc.isenabled():  # otherwise it is another thread's to turn on, which it may do at any moment
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _whole_number(digits: str) -> int | float:
    return int(digits) if len(digits) < 300 else math.inf


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    marked = _Repeating()
    for key, value in pairs:
        if key in marked:
            marked.repeated = key
        marked[key] = value
    return marked


def _is_plain(parts: Any, levels: int) -> bool:
    """Whether `_check` can have nothing to refuse. It keeps no places, and so takes a fraction of the time."""
    for part in parts:
        kind = type(part)
        if kind is float:
            plain = math.isfinite(part)
        elif kind is dict:
            plain = levels > 0 and "".join(part).isprintable() and _is_plain(part.values(), levels - 1)
        elif kind is str:
            plain = part.isprintable() or not NOT_TEXT.search(part)
        else:
            plain = levels > 0 and _is_plain(part, levels - 1) if kind is list else kind is not _Repeating
        if not plain:
            return False
    return True


def _check(part: Any, place: Place) -> None:
    if isinstance(part, dict | list):
        if len(place) >= MAX_DEPTH:
            raise refuse(N_("the document is nested more than {limit} levels deep"), limit=MAX_DEPTH)
        if isinstance(part, _Repeating):
            _check(part.repeated, place)
            raise refuse(N_("duplicate key “{key}”: keep one of them"), *place, part.repeated, key=part.repeated)
        for key, inner in part.items() if isinstance(part, dict) else enumerate(part):
            if isinstance(key, str) and not key.isprintable():
                _check(key, place)
            _check(inner, (*place, key))
    elif isinstance(part, float) and not math.isfinite(part):
        raise refuse(N_("this is not a finite number"), *place)
    elif isinstance(part, str) and not part.isprintable() and (found := NOT_TEXT.search(part)):
        raise refuse(N_("character {position} is not text"), *place, position=found.start() + 1)


def _syntax_problem(error: json.JSONDecodeError) -> Problem:
    cause = next(
        (text for start, text in _CAUSES.items() if error.msg.startswith(start)), N_("a character is misplaced")
    )
    near = error.doc[max(0, error.pos - 20) : error.pos + 20]
    values = {"column": error.colno, "cause": Phrase(cause), "near": " ".join(NOT_TEXT.sub("?", near).split())}
    return Problem(N_("broken JSON at column {column}, near “{near}”: {cause}"), values, line=error.lineno)
