"""How a question is answered outside the browser: by a flag of `zos log`, or by the API's field of the same name."""

from zos_web.engine.evidence.log_estimates import FIGURES
from zos_web.engine.problems import Place
from zos_web.formats.journals.journal import EXPOSURE_NAMES, ROW_OPTIONS

_VALUES = {
    "kind": "|".join(FIGURES),
    "trials": "N",
    "hours": "N",
    "sheet": "NAME",
    "encoding": "NAME",
    "header_line": "N",
    "date_order": "dmy|mdy",
    "decimal": "comma|point",
    "year": "YEAR",
    "split": "COLUMN",
    "detection_limit": "N",
    "title_factor": "apply|ignore",
    "exposure": "|".join(EXPOSURE_NAMES),
    **dict.fromkeys(ROW_OPTIONS, "skip|count"),
}
_SWITCHES = ("blank_as_zero", "fill_dates")
_EITHER_WAY = ("readings", "running_totals")


def flags_for(place: Place) -> str:
    """Empty where no option answers."""
    written = []
    for name, value in _answers(place):
        flag = name.replace("_", "-").replace("columns", "column")
        written.append(f"--{flag}" if value is True else f"--no-{flag}" if value is False else f"--{flag} {value}")
    return " / ".join(written)


def fields_for(place: Place) -> str:
    return " / ".join(
        f"{name}={str(value).lower() if isinstance(value, bool) else value}" for name, value in _answers(place)
    )


def _answers(place: Place) -> list[tuple[str, str | bool]]:
    name, detail = (*map(str, place), "", "")[:2]
    column = detail or "COLUMN"
    if name == "columns":
        return [(name, f"{detail or 'FIELD'}=LETTER{'|rows' if detail in ('events', 'failures') else ''}")]
    if name == "where":
        return [(name, f"{column}=VALUE"), ("ignore", column)]
    if name == "status":
        return [(name, f"{detail}=1|0")]
    if name == "distinct":
        return [(name, column), ("ignore", column)]
    if name == "ignore":
        return [("columns", f"FIELD={column}"), (name, column)]
    if name in _EITHER_WAY:
        return [(name, True), (name, False)]
    return [(name, True)] if name in _SWITCHES else [(name, _VALUES[name])] if name in _VALUES else []
