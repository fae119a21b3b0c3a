"""Revisions side by side, of one system or of several."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext

from zos_web.engine.model.options import Options
from zos_web.engine.model.records import BASES
from zos_web.engine.results import Harm
from zos_web.engine.schema.errors import read
from zos_web.jobs.models import Status
from zos_web.presentation import conclusions, measures, units, verdicts
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.formatting import change, number, rate
from zos_web.runs.models import Run
from zos_web.runs.selectors import runs_of
from zos_web.systems.models import Revision
from zos_web.web.actor import Actor

LETTERS = "ABCD"
MAX_OUTCOMES = 30
_MAX_DRAWN = 24
# A revision with no run is computed in the request, if it is this small and within these limits.
_SMALL_MODEL = 1000
_AT_ONCE = {"time_limit": 2, "node_limit": 300_000}


class Side(NamedTuple):
    """With no `assessment`, the revision is incomplete or needs a run of its own."""

    letter: str
    revision: Revision
    run: Run | None
    assessment: Assessment | None

    @property
    def warnings(self) -> list[str]:
        return conclusions.warnings(self.assessment) if self.assessment else []


class Row(NamedTuple):
    label: str
    cells: list[str]
    change: str = ""
    tone: str = ""


class Group(NamedTuple):
    title: str
    rows: list[Row]


def side_of(actor: Actor, letter: str, revision: Revision) -> Side:
    """A what-if never stands for a revision."""
    runs = runs_of(actor).filter(system_id=revision.system_id, revision__figures_hash=revision.figures_hash)
    if run := runs.filter(status=Status.DONE, what_if=False).first():
        return Side(letter, revision, run, run.assessment())
    model = revision.model
    if not revision.is_complete or len(model.preconditions) + len(model.events) + len(model.outcomes) > _SMALL_MODEL:
        return Side(letter, revision, None, None)
    from zos_web.engine.analysis import compute  # loads the decision diagrams

    return Side(letter, revision, None, Assessment(model, compute(model, read(Options, _AT_ONCE))))


def matched_outcomes(sides: Sequence[Side]) -> list[list[str | None]]:
    """Each side's name for the same outcome. Names match, unless every side has a single outcome."""
    names = [list(side.assessment.model.outcomes) if side.assessment else [] for side in sides]
    if all(len(own) <= 1 for own in names):
        return [[own[0] if own else None for own in names]] if any(names) else []
    known = [set(own) for own in names]
    return [[name if name in own else None for own in known] for name in dict.fromkeys(n for own in names for n in own)]


def groups(sides: Sequence[Side]) -> Iterator[Group]:
    assessments = [side.assessment for side in sides]
    for names in matched_outcomes(sides)[:MAX_OUTCOMES]:
        yield _outcome_group(
            [(one, name) if one and name else None for one, name in zip(assessments, names, strict=True)]
        )

    def rows(key: str, figures: dict[str, str]) -> list[Row]:
        found = [_money_row(label, assessments, key, *figure.split(".")) for figure, label in figures.items()]
        found = [row for row in found if set(row.cells) - {"—"}]
        own = [_period(one, key) if one and key in one.result else None for one in assessments]
        if found and len(set(own) - {None}) > 1:
            found.append(
                Row(gettext("What it counts"), [units.per(gettext("Money"), one) if one else "—" for one in own])
            )
        return found

    def period(key: str) -> units.Unit:
        return units.period_of(_period(one, key) for one in assessments if one and key in one.result)

    risk = {
        "expected": gettext("Expected loss"),
        "ceiling": gettext("Ceiling of the loss"),
        "possibilistic": gettext("Possibilistic risk"),
    }
    premium = {"net": gettext("Net premium"), "gross": gettext("Gross premium")}
    premium |= {f"by_basis.{basis}": gettext(title) for basis, title in BASES.items()}
    has_losses = any(outcome.losses for one in assessments if one for outcome in one.model.outcomes.values())
    if has_losses:
        yield Group(units.per(gettext("Risk"), period("risk")), rows("risk", risk))
    if has_losses and period("risk") == "year" and (found := rows("risk", {"life_cycle": gettext("Integral risk")})):
        yield Group(gettext("Over the life cycle"), found)
    if found := rows("workforce", {key: risk[key] for key in ("possibilistic", "expected")}):
        yield Group(units.per(gettext("Workforce losses"), period("workforce")), found)
    if found := rows("premium", premium):
        rates = _row(gettext("Net rate"), [_figure(one, "premium", "net_rate") for one in assessments], rate)
        found.insert(1, rates if _are_alike(assessments, "premium") else Row(rates.label, rates.cells))
        terms = [_figure(one, "premium", "term_years") for one in assessments]
        if set(terms) - {None, 1}:
            found.insert(0, Row(gettext("Term, years"), list(map(number, terms))))
        yield Group(gettext("Insurance"), found)


def picture(sides: Sequence[Side]) -> str:
    rows = [
        (f"{side.letter}: {side.assessment.harm_title(name)}", side.assessment, name)
        for names in matched_outcomes(sides)[:_MAX_DRAWN]
        for side, name in zip(sides, names, strict=True)
        if side.assessment and name
    ]
    return measures.scale(rows[:_MAX_DRAWN]) if rows else ""


def _outcome_group(pairs: list[tuple[Assessment, str] | None]) -> Group:
    harms = [pair[0].harm(pair[1]) if pair else None for pair in pairs]

    own = [pair[0].unit(pair[1]) if pair else None for pair in pairs]
    known: set[units.Unit] = {unit for unit in own if unit}
    period = units.period_of(known)

    def row(label: str, pick: Callable[[Harm], float | None]) -> Row:
        found = _row(label, [pick(harm) if harm else None for harm in harms], number)
        return Row(label, found.cells) if period == "mixed" else found  # different units have no ratio

    title = units.figure_title(next(iter(known))) if len(known) == 1 else gettext("Estimate")
    often = [conclusions.how_often(*pair, pair[0].outcomes[pair[1]]) if pair else "—" for pair in pairs]
    rows = [row(title, lambda harm: harm["frequency"])]
    if len(known) > 1:
        rows.append(Row(gettext("What it counts"), [units.unit_name(unit) if unit else "—" for unit in own]))
    rows += [
        Row(gettext("How often"), often),
        row(gettext("Lower bound"), lambda harm: harm["frequency_bounds"][0]),
        row(gettext("Upper bound"), lambda harm: harm["frequency_bounds"][1]),
        row(gettext("Possibility"), lambda harm: harm["possibility"]),
        row(gettext("Necessity"), lambda harm: harm["necessity"]),
    ]
    figures: list[Mapping[str, Any]] = [pair[0].outcomes[pair[1]] if pair else {} for pair in pairs]
    if any(one.get("verdict") for one in figures):
        rows.append(Row(gettext("Norm"), [number(one.get("norm")) for one in figures]))
        rows.append(Row(gettext("Verdict"), [verdicts.summary(one) or "—" for one in figures]))
    staged = [pair and pair[0].breaks_norm_at_a_stage(pair[1]) for pair in pairs]
    if any(staged):
        rows.append(Row(gettext("Above the norm at some stage"), [gettext("yes") if one else "—" for one in staged]))
    return Group(" / ".join(dict.fromkeys(pair[0].harm_title(pair[1]) for pair in pairs if pair)), rows)


def _figure(assessment: Assessment | None, *place: str) -> Any:
    found: Any = assessment.result if assessment else None
    for key in place:
        found = found.get(key) if found else None
    return found


def _money_row(label: str, assessments: Sequence[Assessment | None], *place: str) -> Row:
    values = [_figure(one, *place) for one in assessments]
    cells = [one.money(value) if one else "—" for one, value in zip(assessments, values, strict=True)]
    currencies = {one.model.cover.currency for one in assessments if one and one.model.cover}
    alike = len(currencies) < 2 and _are_alike(assessments, place[0])
    return Row(label, cells, *change(values)) if alike else Row(label, cells)


def _are_alike(assessments: Sequence[Assessment | None], key: str) -> bool:
    """Sums for different periods, or premiums for different terms, have no ratio."""
    return len({(_period(one, key), _figure(one, key, "term_years")) for one in assessments if one}) < 2


def _period(assessment: Assessment, key: str) -> units.Unit:
    """Of the money under that key of the result."""
    if key == "premium":
        return assessment.period(assessment.model.insured)
    return assessment.workforce_period if key == "workforce" else assessment.loss_period


def _row(label: str, values: list[float | None], show: Callable[[Any], str]) -> Row:
    return Row(label, list(map(show, values)), *change(values))
