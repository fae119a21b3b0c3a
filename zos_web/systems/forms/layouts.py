"""The form of each named part of a model. Its own name stands in its record under the key NAME."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext

from zos_web.engine.model.records import DAMAGE_KINDS, GROUP_MODELS, LOGIC_KINDS, NORM_PRESETS, PROTECTION_STATUSES
from zos_web.engine.problems import Place
from zos_web.i18n import N_
from zos_web.systems.forms.citation import Cited
from zos_web.systems.forms.elements import Element, Inset, Values
from zos_web.systems.forms.evidence import evidence_switch, quantity
from zos_web.systems.forms.groups import Branch, Fields, Nested, Switch, card, side_by_side
from zos_web.systems.forms.inputs import Choice, Day, Flag, Input, Lines, Money, NameList, Number, Presets, Share
from zos_web.systems.forms.loss_law import loss_law
from zos_web.systems.forms.parameters import value_or_law
from zos_web.systems.forms.repeaters import KeyedRepeater, Repeater, ValueRepeater
from zos_web.systems.wording import translated

NAME = "name"
CAUSE_SECTIONS = "preconditions,events,outcomes"
_NOTE = Input("note", N_("Note"), lines=2)


class FormulaInput(Input):
    def make_field(self, **options: Any) -> forms.Field:
        """Beside a path table it starts as those paths, so that changing over loses nothing."""
        if paths := self.position.old.get("paths"):
            options["initial"] = " | ".join(" & ".join(path) for path in paths)
        return super().make_field(**options)

    def parse(self, typed: str) -> str:
        return typed.replace("\r\n", "\n").rstrip()  # the start stays, as messages count characters from it


class DamageKind(Input):
    """The usual kinds are stored under English keys, so that they add up whichever language they were typed in."""

    def attributes(self) -> dict[str, Any]:
        return {"list": "damage-kinds", "autocomplete": "off"}

    def show(self, value: Any) -> str:
        return gettext(DAMAGE_KINDS[value]) if value in DAMAGE_KINDS else value or ""

    def parse(self, typed: str) -> str:
        keys = {title.casefold(): key for key, title in translated(DAMAGE_KINDS).items()}
        return keys.get(typed.strip().casefold(), typed.strip())


class SettingsGroup(Nested):
    """A `set` as two tables: numbers for parameters, and evidence for preconditions."""

    def unpack(self, value: Any) -> Values:
        tables: dict[str, dict[str, Any]] = {"parameters": {}, "preconditions": {}}
        for name, change in (value or {}).items():
            tables["preconditions" if isinstance(change, dict) else "parameters"][name] = change
        return tables if value else {}

    def pack(self, record: dict[Any, Any]) -> dict[str, Any] | None:
        numbers, evidence = record.get("parameters", {}), record.get("preconditions", {})
        for name in numbers.keys() & evidence.keys() - {""}:
            self.position.form.add_error(None, gettext("duplicate key “{key}”: keep one of them").format(key=name))
        return {**numbers, **evidence} or None

    def outer_place(self, place: Place) -> Place:
        return (self.key, *place[1:])


def _named(example: str) -> Fields:
    return Fields(
        [
            Input("label", N_("Description"), example=example),
            Input(NAME, N_("Name in formulas"), N_("One word. Leave it blank to get one.")),
        ],
        look="naming",
    )


def precondition() -> list[Element]:
    return [card("", _named(N_("For example: the alarm fails"))), *evidence()]


def evidence() -> list[Element]:
    more = [
        Flag("negated", N_("The precondition is the absence of what this evidence describes")),
        Flag("illustrative", N_("The figures are made up, for illustration"), N_("Changing them clears this mark.")),
        _NOTE,
    ]
    return [
        card(
            "",
            Inset("systems/elements/reference.html"),
            evidence_switch(may_be_unknown=True),
            Cited("reference", N_("Taken from the reference")),
            Input(
                "source", N_("Source of the figures"), N_("A standard, a data sheet or a log. The passport cites it.")
            ),
            Fields(more, legend=N_("More"), look="folded"),
        ),
    ]


def event() -> list[Element]:
    return [card("", _named(N_("For example: fire in the boiler room"))), *logic()]


def logic() -> list[Element]:
    how = N_(
        "Join names with “and”, “or” and “not”, and group them with brackets. For a vote, write atleast(2, a, b, c)."
    )
    formula = FormulaInput("formula", N_("Formula"), how, lines=3, names_from=CAUSE_SECTIONS)
    path = NameList("value", N_("Causes that together are enough"), names_from=CAUSE_SECTIONS, required=True)
    paths = ValueRepeater(
        "paths",
        N_("Paths"),
        [path],
        add=N_("Add a path"),
        help=N_("In a fault tree, such paths with no needless cause are called minimal cut sets."),
        blank_rows=2,
        required=True,
    )
    link = [
        Input("from", N_("From node"), required=True),
        Input("to", N_("To node"), required=True),
        Input("via", N_("Works when"), names_from=CAUSE_SECTIONS, example=N_("always")),
        Flag("both_ways", N_("Both ways")),
    ]
    network = [
        side_by_side(
            Lines("sources", N_("Source nodes, one on a line"), lines=2, required=True),
            Input("target", N_("Target node"), required=True),
        ),
        Repeater("links", N_("Links"), link, add=N_("Add a link"), blank_rows=2, required=True),
    ]
    branches = [
        Branch("formula", N_("Formula"), [formula]),
        Branch(
            "paths",
            N_("Path table"),
            [paths],
            help=N_("It happens when every cause in at least one row holds. Put commas between the names."),
        ),
        Branch(
            "network",
            N_("Link table"),
            [Nested(network, key="network")],
            help=N_("It happens when a source reaches the target over links that work."),
        ),
    ]

    def which(record: Values) -> str:
        return next((kind for kind in LOGIC_KINDS if record.get(kind) is not None), "formula")

    return [
        card(
            "",
            Switch("logic", N_("How do its causes combine?"), branches, which=which, look="tabs"),
            Fields([_NOTE], legend=N_("More"), look="folded"),
        ),
    ]


def losses() -> list[Element]:
    row = [DamageKind("key", N_("Kind of damage"), required=True), Money("value", N_("Loss"), required=True)]
    return [
        card(
            "",
            KeyedRepeater(
                "losses",
                N_("What does one case cost?"),
                row,
                add=N_("Add a kind of damage"),
                help=N_("A sum of money, or an expression over the parameters."),
            ),
            Fields(
                [loss_law(), Number("deaths", N_("Deaths each time, on average"))],
                legend=N_("Spread of the loss, and deaths"),
                look="folded",
            ),
        ),
        card(
            "",
            Presets(
                "norm",
                N_("Norm"),
                N_(
                    "The most that you accept in a year: a probability, or with a frequency among the causes, "
                    "times a year. The result says whether it is met."
                ),
                presets=NORM_PRESETS,
            ),
        ),
    ]


def occasions(jobs: Mapping[str, str]) -> list[Element]:
    """`jobs` are the model's frequencies. The one that is chosen stands under the key "same"."""
    new: list[Element] = [
        Input("label", N_("The job or occasion"), example=N_("For example: work at height"), required=True),
        Number(
            "frequency",
            N_("How many times a year"),
            N_("Count what the chances were counted in. For person-days, 60 people on 246 days are 60*246."),
            required=True,
        ),
        Input("source", N_("Source of the figures")),
    ]
    if not jobs:
        return [card("", *new)]
    branches = [
        Branch("new", N_("A new job"), new),
        Branch("same", N_("One that the model has"), [Choice("same", N_("Job"), choices=jobs, required=True)]),
    ]
    return [card("", Switch("job", N_("Which job is it?"), branches, which=lambda record: "new", look="tabs"))]


def parameter() -> list[Element]:
    return [
        card(
            "",
            side_by_side(Input(NAME, N_("Name in expressions"), required=True), Input("unit", N_("Unit"))),
            value_or_law(),
            Input("label", N_("Description")),
            _NOTE,
        )
    ]


def impact() -> list[Element]:
    title = Input(NAME, N_("Name of the impact"), example=N_("For example: dust dose"), required=True)
    return [
        card(
            "",
            side_by_side(title, Input("unit", N_("Unit"))),
            quantity(),
            Input("source", N_("Source of the figures")),
            Fields([Input("label", N_("Description")), _NOTE], legend=N_("More"), look="folded"),
        )
    ]


def common_cause() -> list[Element]:
    factors = ValueRepeater(
        "factors",
        N_("Factors"),
        [Share("value", N_("Factor"), required=True)],
        add=N_("Add a factor"),
        help=N_("Beta-factor: one. MGL: β, γ and so on, one fewer than the members. Alpha-factor: one a member."),
        required=True,
    )
    return [
        card(
            "",
            side_by_side(Input("label", N_("Description")), Input(NAME, N_("Short name"))),
            NameList(
                "members",
                N_("Members"),
                N_("Two or more like preconditions, with commas between them. Start typing to choose."),
                names_from="preconditions",
                required=True,
            ),
            Choice("model", N_("Common-cause model"), choices=translated(GROUP_MODELS), required=True),
            factors,
            _NOTE,
        )
    ]


def _settings(legend: str) -> Element:
    number = [
        Input("key", N_("Parameter"), names_from="parameters", required=True),
        Share("value", N_("New value"), required=True),
    ]
    evidence = [
        Input("key", N_("Precondition"), names_from="preconditions", required=True),
        Nested([evidence_switch(may_be_unknown=False), Input("source", N_("Source of the figures"))], key="value"),
    ]
    tables = [
        KeyedRepeater("preconditions", N_("Preconditions"), evidence, add=N_("Change a precondition"), look="block"),
        KeyedRepeater("parameters", N_("Parameters"), number, add=N_("Change a parameter"), blank_rows=0),
    ]
    return SettingsGroup(tables, key="set", legend=legend, look="card")


def _titled(title: Input, figure: Input, settings: str) -> list[Element]:
    more = Fields([Input("label", N_("Description")), _NOTE], legend=N_("More"), look="folded")
    return [card("", side_by_side(title, figure), more), _settings(settings)]


def stage() -> list[Element]:
    title = Input(NAME, N_("Stage"), example=N_("For example: start-up"), required=True)
    return _titled(title, Number("years", N_("Length, years"), required=True), N_("What differs in this stage"))


def protection() -> list[Element]:
    title = Input(NAME, N_("Protection"), example=N_("For example: a new fan"), required=True)
    plan = side_by_side(
        Input("owner", N_("Person responsible")),
        Day("due", N_("Due date")),
        Choice("status", N_("Progress of the work"), choices=translated(PROTECTION_STATUSES), default="proposed"),
    )
    return [
        *_titled(title, Money("cost", N_("Cost"), required=True), N_("What it changes")),
        card(N_("Action plan"), plan),
    ]
