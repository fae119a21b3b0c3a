"""The machine file: one outcome as a model file of its own, with only what it needs."""

import json
from collections.abc import Iterator
from typing import Any

from zos_web.engine.model.records import Model
from zos_web.engine.schema.fields import Record
from zos_web.engine.syntax.expressions import Expression
from zos_web.engine.syntax.formulas import write_formula
from zos_web.engine.views.request import CUT_ROWS, Request, View
from zos_web.i18n import N_

_MAX_TEXT_LENGTH = 100_000


def machine_file(request: Request) -> View:
    text = "\n".join(request.first(_lines(request.part)))
    if len(text) > _MAX_TEXT_LENGTH:
        text = text[:_MAX_TEXT_LENGTH] + "…"
        request.cut(CUT_ROWS, shown=text.count("\n") + 1)
    if request.complete:
        request.note(N_("This is a whole model file: it can be imported or computed as it is."))
    return request.text(text)


def _lines(model: Model) -> Iterator[str]:
    """JSON with one named thing a line."""
    yield "{"
    yield from (f"  {_json(key)}: {_json(getattr(model, key))}," for key in ("format", "name", "describes"))
    for section in ("parameters", "impacts", "preconditions", "common_causes", "events", "outcomes"):
        if records := getattr(model, section):
            yield f"  {_json(section)}: {{"
            for number, (key, record) in enumerate(records.items(), 1):
                yield f"    {_json(key)}: {_json(record)}" + "," * (number < len(records))
            yield "  }" + "," * (section != "outcomes")
    yield "}"


def _json(part: Any) -> str:
    return json.dumps(part, ensure_ascii=False, default=_plain)


def _plain(part: Expression | Record) -> Any:
    if isinstance(part, Expression):
        return part.text
    given = {key: field for key, field in type(part).model_fields.items() if key in part.model_fields_set}
    plain = {field.alias or key: getattr(part, key) for key, field in given.items()}
    if plain.get("formula") is not None:
        plain["formula"] = write_formula(plain["formula"])
    return plain
