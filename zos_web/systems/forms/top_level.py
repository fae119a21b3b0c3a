"""The forms of what a model has once: its workforce, its cover and its settings."""

from collections.abc import Mapping, Sequence

from zos_web.engine.model.records import BASES, DEDUCTIBLE_KINDS, DESCRIBES, Model
from zos_web.i18n import N_
from zos_web.systems.forms.elements import Element
from zos_web.systems.forms.groups import Fields, Nested, card, side_by_side
from zos_web.systems.forms.inputs import Choice, Flag, Input, Lines, Markup, Money, Number, Share, StatedChoice, Ticks
from zos_web.systems.forms.repeaters import Repeater, ValueRepeater
from zos_web.systems.wording import translated


def workforce(outcomes: Mapping[str, str], models: Sequence[Model] = ()) -> list[Element]:
    case = [
        side_by_side(
            Input("name", N_("Case")),
            Choice("outcome", N_("Outcome"), choices=outcomes),
            Share("measure", N_("Measure of the case"), N_("From 0 to 1, if no outcome is chosen.")),
        ),
        side_by_side(
            Number("days_lost", N_("Days lost"), default=0),
            Number("treatment_days", N_("Days of treatment"), default=0),
            Money("treatment_rate", N_("Treatment a day"), default=0),
        ),
    ]
    worker = [
        side_by_side(
            Input("name", N_("Trade or post"), required=True),
            Number("count", N_("Number of people"), default=1),
            Money("daily_rate", N_("Cost of a lost day"), required=True),
        ),
        Repeater("cases", N_("What can happen to them"), case, add=N_("Add a case"), look="block"),
    ]
    return [card("", Repeater("workforce", N_("Workers"), worker, add=N_("Add workers"), look="block"))]


def _further_cover(models: Sequence[Model]) -> list[Element]:
    """Only what these models have is offered. With no model at hand, the stages are typed."""
    workers = Flag("workforce", N_("Cover the workforce too"), N_("Each of the workers' cases is paid by itself."))
    label, about = N_("Stages that are covered"), N_("The term is then their length, so leave the term blank.")
    if not models:
        return [
            Fields([workers, Lines("stages", label, about, lines=2)], legend=N_("Workforce and stages"), look="folded")
        ]
    stages = {name: name for model in models for name in model.stages}
    return [
        *([workers] if any(model.workforce for model in models) else []),
        *([Ticks("stages", label, about, choices=stages)] if stages else []),
    ]


def cover(outcomes: Mapping[str, str], models: Sequence[Model] = ()) -> list[Element]:
    joint = ValueRepeater(
        "joint",
        N_("Joint cases"),
        [Ticks("value", N_("Priced as one case"), choices=outcomes)],
        add=N_("Add a joint case"),
        look="block",
        blank_rows=0,
    )
    further = side_by_side(
        Money(
            "aggregate_limit",
            N_("Limit for all cases in a year"),
            N_("The sum insured limits each case, not the year."),
            example=N_("no limit"),
        ),
        Choice(
            "deductible_kind",
            N_("Kind of deductible"),
            N_("Above a conditional deductible, a loss is paid whole."),
            choices=translated(DEDUCTIBLE_KINDS),
            default="unconditional",
        ),
        Markup("loading", N_("Risk loading"), N_("Added to the net premium, such as 10 %."), default=0),
    )
    terms = card(
        "",
        side_by_side(
            Money("sum_insured", N_("Sum insured"), required=True),
            Input("currency", N_("Currency"), example="RUB"),
            Number("term_years", N_("Term, years"), default=1),
        ),
        side_by_side(
            Money("deductible", N_("Deductible")),
            Number("deductible_percent", N_("Deductible, %"), N_("Of the sum insured."), percent="unit"),
            Money("limit", N_("Limit for one case"), example=N_("no limit")),
        ),
        side_by_side(
            StatedChoice(
                "basis", N_("Basis of the premium"), choices=translated(BASES), default="possibility", fresh="balanced"
            ),
            Share("expense_share", N_("Share of expenses"), N_("Of the gross premium, such as 20 %."), default=0),
        ),
        Fields([further], legend=N_("Yearly limit, kind of deductible and loading"), look="folded"),
    )
    cases = card(
        "",
        Ticks("outcomes", N_("Covered outcomes"), N_("With none ticked, all are covered."), choices=outcomes),
        *_further_cover(models),
        joint,
    )
    return [Nested([terms, cases], key="cover")]


def settings() -> list[Element]:
    return [
        card(
            "",
            Input("name", N_("Name of the system"), required=True),
            Input("label", N_("Description")),
            Input("note", N_("Note"), lines=3),
            Choice(
                "describes",
                N_("The outcomes describe"),
                N_("This only says how to read the formulas. To rewrite them as their opposite, turn the model."),
                choices=translated(DESCRIBES),
                default="failure",
            ),
            Money("minimum_wage", N_("Minimum wage"), N_("When it is set, risk is also shown in minimum wages.")),
        )
    ]
