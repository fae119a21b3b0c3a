"""What a file says of its contracts, before anything is looked up or priced."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from zos_web.engine.cluster.schema import ClusterFile, ContractRecord
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.schema.currencies import currency_problems, written_in
from zos_web.engine.schema.errors import read
from zos_web.formats.model_file import parse_json
from zos_web.i18n import N_
from zos_web.insurance.models.clusters import MAX_NAME_LENGTH

MAX_ROWS = 20_000
_SETTINGS = {"reserve", "confidence", "shocks", "reinsurance"}


@dataclass
class Row:
    """One contract. A table's row has a `line`, and a cluster file's an `index`."""

    line: int | None = None
    index: int = 0
    titles: Mapping[str, str] = field(default_factory=dict)  # of the table's columns, by their keys
    contract: dict[str, Any] = field(default_factory=dict)
    cover: Any = None
    quote: str = ""
    system: str = ""
    revision: int | None = None
    model: Any = None

    def placed(self, error: InputError) -> Iterator[Problem]:
        for problem in error.problems:
            if self.line is None:
                yield replace(problem, place=("contracts", self.index, *_without_quote(problem.place)))
            else:
                title = next((self.titles[key] for key in problem.place[:2] if key in self.titles), None)  # type: ignore[index]
                place = (title,) if title else _without_quote(problem.place)
                yield replace(problem, place=place, line=self.line)


@dataclass
class Listed:
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)  # of the cluster
    skipped_columns: list[str] = field(default_factory=list)
    skipped_lines: list[int] = field(default_factory=list)


def too_many_rows() -> InputError:
    return refuse(N_("one import holds at most {limit} contracts. Split the file"), "file", limit=MAX_ROWS)


def read_cluster_file(content: bytes, currency: str) -> Listed:
    """Contracts are read one by one, so that every faulty one is named."""
    document = parse_json(content)
    contracts = document.get("contracts") if isinstance(document, dict) else None
    if not isinstance(contracts, list) or not contracts:
        raise refuse(N_("this is no cluster file: it lists no contracts"), "file")
    if len(contracts) > MAX_ROWS:
        raise too_many_rows()
    cluster = _read(ClusterFile, document | {"contracts": [{"model": None}]}, currency)
    listed = Listed(settings=cluster.model_dump(include=_SETTINGS, exclude_unset=True))
    if "reserve" in listed.settings:
        listed.settings["reserve"] = Decimal(repr(cluster.reserve))
    for index, written in enumerate(contracts):
        row = Row(index=index)
        try:
            one = _read(ContractRecord, written, currency)
        except InputError as error:
            listed.problems += row.placed(error)
            continue
        row.model, row.cover = one.model, one.cover
        row.contract = {
            "policyholder": (one.name or one.label or "")[:MAX_NAME_LENGTH],
            "count": one.count,
            "premium": None if one.premium is None else Decimal(repr(one.premium)),
        }
        listed.rows.append(row)
    return listed


def _read(record: Any, document: Any, currency: str) -> Any:
    with written_in(document) as currencies:
        found = read(record, document)
    if problems := list(currency_problems(currencies, currency)):
        raise InputError(problems)
    return found


def _without_quote(place: tuple[str | int, ...]) -> tuple[str | int, ...]:
    """A row that names no quote has a cover in its place."""
    return ("cover",) if place == ("quote",) else place
