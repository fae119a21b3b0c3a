"""The typical models. Each file in `models/` is a model file in English; `ru.json` has the Russian for its texts."""

import json
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from zos_web.i18n import N_
from zos_web.locale import translator

FOLDER = Path(__file__).parent
SAMPLES = ("boiler-room", "rarely-studied-plant")
_HARMS = (
    *("accident", "disease", "breakdown", "catastrophe", "fire"),
    *("poisoning", "injury", "electric-shock", "heat", "frostbite"),
)
_STRUCTURE = {"with": ["paths", "importance"]}
_PROTECTED = {"with": ["paths", "importance", "protections"]}
# Each group's models, with the options of a run that shows them well.
_GROUPS: dict[str, dict[str, dict[str, Any]]] = {
    N_("Fire safety"): {
        "boiler-room": {**_PROTECTED, "sweep": {"parameter": "t", "from": 0, "to": 300, "points": 61}},
        "bar-fire": _PROTECTED,
        "ammunition-depot": _PROTECTED,
        "filling-station": _PROTECTED,
        "tank-overfill": _PROTECTED,
        **{f"fire-sensors-{vote}": _STRUCTURE for vote in ("all", "two", "one")},
    },
    N_("Harm to a worker"): {**{f"worker-{harm}": _PROTECTED for harm in _HARMS}, "occupational-disease": _PROTECTED},
    N_("Structure and reliability"): dict.fromkeys(("power-supply", "six-paths", "bridge"), _STRUCTURE),
    N_("Losses and premiums"): {"rarely-studied-plant": {}, "sports-team": {}},
}
_GROUP_OF = {key: group for group, models in _GROUPS.items() for key in models}
KEYS = tuple(_GROUP_OF)
_TEXT_FIELDS = ("name", "label", "note", "unit", "source")
_TITLED_SECTIONS = ("stages", "protections")


class Entry(NamedTuple):
    key: str
    title: str
    description: str
    group: str
    options: dict[str, Any]


def catalogue(language: str) -> list[Entry]:
    return [entry(key, language) for key in KEYS]


def entry(key: str, language: str) -> Entry:
    document, group = load(key, language), _GROUP_OF[key]
    heading = translator("ru" if language == "ru" else "en")(group)
    return Entry(key, document["name"], document["note"], heading, deepcopy(_GROUPS[group][key]))


def load(key: str, language: str) -> dict[str, Any]:
    """A fresh copy of the model file, in Russian for "ru" and otherwise in English."""
    if key not in KEYS:
        raise KeyError(key)
    document = json.loads((FOLDER / "models" / f"{key}.json").read_bytes())
    return _in_russian(document) if language == "ru" else document


def sample_in_russian(document: dict[str, Any]) -> dict[str, Any] | None:
    """A sample as any release stored it in English, with the same figures. None if it holds a text of someone's own."""
    try:
        return _in_russian(document)
    except KeyError:
        return None


def _in_russian(part: Any, field: str = "") -> Any:
    if isinstance(part, dict):
        titled = field in _TITLED_SECTIONS
        return {_russian()[key] if titled else key: _in_russian(inner, key) for key, inner in part.items()}
    if isinstance(part, list):  # a cover lists its stages by their titles
        return [_russian()[inner] if field in _TITLED_SECTIONS else _in_russian(inner) for inner in part]
    return _russian()[part] if field in _TEXT_FIELDS else part


@cache
def _russian() -> dict[str, str]:
    """`ru-former.json` has the texts that only the samples of earlier releases hold."""
    return json.loads((FOLDER / "ru-former.json").read_bytes()) | json.loads((FOLDER / "ru.json").read_bytes())
