"""The risk card: the register, its matrix and the action plan, as XLSX or DOCX."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from django.http import HttpResponseBase
from django.utils import timezone, translation
from django.utils.translation import gettext

from zos_web.audit.services import action, record
from zos_web.formats.spreadsheet import XLSX_TYPE, Value, Worksheet, write_xlsx
from zos_web.i18n import N_
from zos_web.presentation.blocks import Column, ResultTable
from zos_web.presentation.formatting import NOTHING, money, number
from zos_web.register.bands import Bands, bands_of, organisation_target
from zos_web.register.plan import DONE_CHANGES_NOTHING, Action, actions_of
from zos_web.register.rows import Listed, Row, rows_of
from zos_web.register.selection import SHOWN, Selection, group_title, matrix, totals
from zos_web.register.templatetags.register_words import day
from zos_web.reports.documents.layout import Document
from zos_web.reports.exports import TYPES as _REPORT_TYPES
from zos_web.web import turns
from zos_web.web.actor import Actor
from zos_web.web.downloads import download
from zos_web.web.errors import TooLarge
from zos_web.web.templatetags.zos import moment

EXPORTED = action("register.exported", N_("Exported the risk card"))
TYPES = {"xlsx": XLSX_TYPE, "docx": _REPORT_TYPES["passport.docx"]}
MAX_ROWS = {"xlsx": 50_000, "docx": 3_000}
NOT_STATUTORY = N_(
    "This card is a working document. It is not a statutory form, and replaces no assessment or declaration that "
    "the law requires."
)
WHAT_COUNTS = N_(
    "The matrix and the sums hold only real yearly estimates of outcomes that have losses. A model with no cover "
    "names no currency, and is taken to be in {currency}."
)


def export(*, actor: Actor, kind: str, selection: Selection, language: str) -> HttpResponseBase:
    """`kind` is a key of TYPES. The plan is that of the systems whose rows were chosen."""
    turns.heavy()
    with translation.override(language):
        bands = bands_of(actor)
        rows = selection.chosen(rows_of(actor, bands))
        systems = {row.system.id for row in rows}
        actions = [one for one in actions_of(actor, bands) if one.system.id in systems]
        if len(rows) + len(actions) > MAX_ROWS[kind]:
            template = N_("A card in this format holds at most {limit} rows. Choose one site or workshop")
            raise TooLarge.of(template, limit=MAX_ROWS[kind])
        card = _Card(actor, selection, bands, rows, actions)
        content = card.workbook() if kind == "xlsx" else card.document(language)
        name = f"{gettext('Risk assessment card')} — {actor.organisation_name}.{kind}"
    chosen = {key: value for key, value in asdict(selection).items() if value}
    after = {"format": kind, "language": language, "rows": len(rows), **chosen}
    record(actor, EXPORTED, organisation_target(actor), after=after)
    return download(content, name, TYPES[kind])


def _titles(*titles: str) -> list[str]:
    return list(map(gettext, titles))


def _joined(*parts: str, by: str = ". ") -> str:
    return by.join(filter(None, parts))


def _placed(system: Listed) -> str:
    return f"{system.name} ({system.place})" if system.place else system.name


def _sum(value: float | None, currency: str) -> str:
    return NOTHING if value is None else f"{money(value)} {currency}"


@dataclass
class _Card:
    actor: Actor
    selection: Selection
    bands: Bands
    rows: list[Row]
    actions: list[Action]

    def facts(self) -> Iterator[tuple[str, str]]:
        asked, summed = self.selection, totals(self.rows)
        yield gettext("Made on"), f"{moment(timezone.now())}, {self.actor.username}"
        chosen = {
            gettext("Site"): asked.site,
            gettext("Workshop"): asked.workshop,
            gettext("Only rows with the words"): asked.q,
            gettext("Only the rows"): asked.show and gettext(SHOWN[asked.show][0]),
            gettext("Only the cell of the matrix"): asked.cell,
        }
        yield from ((title, value) for title, value in chosen.items() if value)
        yield gettext("Rows of the register"), str(summed.count)
        yield gettext("Above the norm"), str(summed.above)
        yield gettext("Norm undecided"), str(summed.undecided)
        yield gettext("With no current result"), str(summed.not_current)
        yield gettext("Outside the matrix"), str(sum(row.cell is None for row in self.rows))
        yield gettext("Yearly loss"), f"{'; '.join(summed.losses) or NOTHING}. {summed.loss_note}"
        yield gettext("Overdue protections"), str(sum(one.overdue for one in self.actions))

    def matrix(self) -> ResultTable:
        corner = gettext("Frequency a year ↓, loss in {currency} →").format(currency=self.bands.currency)
        lines = [
            [title, *(f"{count} ({cell.title.lower()})" if count else NOTHING for cell, count in cells)]
            for title, cells in matrix(self.rows, self.bands)
        ]
        return ResultTable(list(map(Column, [corner, *self.bands.loss_titles])), lines)

    @property
    def what_counts(self) -> str:
        return gettext(WHAT_COUNTS).format(currency=self.bands.currency)

    def workbook(self) -> bytes:
        about = [gettext(NOT_STATUTORY), self.what_counts, gettext(DONE_CHANGES_NOTHING)]
        summary = [*self.facts(), *((gettext("Note"), text) for text in about)]
        place, table = _titles(N_("Site"), N_("Workshop"), N_("System")), self.matrix()
        risks = _titles(
            *(N_("Outcome"), N_("Estimate"), N_("What it counts"), N_("Lower bound"), N_("Upper bound"), N_("Norm")),
            *(N_("Verdict"), N_("Loss if it happens"), N_("Yearly loss"), N_("Currency"), N_("Level of risk")),
            *(N_("Trend"), N_("Remarks"), N_("Computed on")),
        )
        plan = _titles(
            *(N_("Protection"), N_("Person responsible"), N_("Due date"), N_("Progress of the work"), N_("Overdue")),
            *(N_("Cost"), N_("Yearly loss saved"), N_("Currency")),
        )
        return write_xlsx(
            [
                Worksheet(
                    gettext("Risk assessment card"), [gettext("Organisation"), self.actor.organisation_name], summary
                ),
                Worksheet(gettext("Risk register"), place + risks, map(_risk_cells, self.rows)),
                Worksheet(gettext("Risk matrix"), table.header, table.rows),
                Worksheet(gettext("Action plan"), place + plan, map(_action_cells, self.actions)),
            ]
        )

    def document(self, language: str) -> bytes:
        from zos_web.reports.documents.word import write_docx  # heavy, and most processes never need it

        card = Document(gettext("Risk assessment card"), self.actor.organisation_name, moment(timezone.now()), language)
        card.paragraph(gettext(NOT_STATUTORY), "quiet")
        card.facts((*fact, "") for fact in self.facts())
        card.heading(gettext("Risk matrix"))
        card.table(self.matrix(), MAX_ROWS["docx"])
        card.paragraph(self.what_counts, "quiet")
        card.heading(gettext("Risk register"))
        risks = _titles(
            *(N_("System"), N_("Outcome"), N_("How often"), N_("Verdict")),
            *(N_("Yearly loss"), N_("Trend"), N_("Remarks")),
        )
        for place, rows in self.selection.groups(self.rows).items():
            if place:
                card.heading(group_title(place), 2)
            card.table(ResultTable(list(map(Column, risks)), list(map(_risk_texts, rows))), MAX_ROWS["docx"])
        if self.actions:
            card.heading(gettext("Action plan"))
            plan = _titles(
                *(N_("System"), N_("Protection"), N_("Person responsible"), N_("Due date")),
                *(N_("Progress of the work"), N_("Cost"), N_("Yearly loss saved")),
            )
            card.table(ResultTable(list(map(Column, plan)), list(map(_action_texts, self.actions))), MAX_ROWS["docx"])
            card.paragraph(gettext(DONE_CHANGES_NOTHING), "quiet")
        return write_docx(card)


def _verdict(row: Row) -> str:
    return found.summary if (found := row.verdict) else gettext("No norm is set") if row.figures else ""


def _risk_cells(row: Row) -> Sequence[Value]:
    system, figures, when = row.system, row.figures, row.computed_at
    return [
        *(system.site, system.workshop, system.name, row.title, row.frequency, row.unit),
        *figures.get("frequency_bounds", (None, None)),
        *(figures.get("norm"), _verdict(row), figures.get("loss") or None, row.yearly_loss, row.currency),
        *(row.cell and row.cell.title, row.trend[0], _joined(row.state_title, *row.notes)),
        when and timezone.localdate(when),
    ]


def _risk_texts(row: Row) -> list[str]:
    figure = _joined("" if row.frequency is None else number(row.frequency), row.bounds and f"[{row.bounds}]", by=" ")
    return [
        *(_placed(row.system), row.title, _joined(figure, row.unit and f"({row.unit})", by=" "), _verdict(row)),
        _joined(_sum(row.yearly_loss, row.currency), row.cell.title if row.cell else ""),
        *(row.trend[0], _joined(row.state_title, *row.notes)),
    ]


def _action_cells(one: Action) -> Sequence[Value]:
    return [
        *(one.system.site, one.system.workshop, one.system.name, one.title, one.owner, one.due, one.status_title),
        *(gettext("yes") if one.overdue else None, one.cost, one.saving, one.currency),
    ]


def _action_texts(one: Action) -> list[str]:
    return [
        *(_placed(one.system), one.title, one.owner, day(one.due)),
        _joined(one.status_title, gettext("Overdue") if one.overdue else ""),
        *(_sum(one.cost, one.currency), _sum(one.saving, one.currency)),
    ]
