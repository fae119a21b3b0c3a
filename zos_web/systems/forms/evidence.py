"""“What do you know?”: the form of each kind of evidence, as one function under `form_of`."""

from collections.abc import Callable
from typing import NamedTuple

from zos_web.engine.evidence import KINDS
from zos_web.engine.evidence.exceedance import FORMS
from zos_web.engine.evidence.experts import TERM_TITLES
from zos_web.engine.evidence.fuzzy_number import SHAPES
from zos_web.engine.evidence.probit import HARM_MODELS
from zos_web.engine.evidence.quantity import LAWS
from zos_web.i18n import N_
from zos_web.systems.forms.elements import Element, Inset, Values
from zos_web.systems.forms.groups import Branch, Fields, Nested, Pair, Switch, side_by_side
from zos_web.systems.forms.inputs import Choice, Input, Number, Presets, Share
from zos_web.systems.forms.repeaters import Repeater
from zos_web.systems.wording import translated

Layout = Callable[[], Element]
NOTHING = "nothing"
ATTENUATIONS = {
    N_("Near-complete protection"): 0.001,
    N_("Satisfactory"): 0.01,
    N_("Poor"): 0.1,
    N_("No protection"): 1.0,
}
_DOSES = {
    "chlorine": (N_("Concentration, ppm"), N_("Exposure, minutes")),
    "heat": (N_("Heat flux, W/m²"), N_("Exposure, seconds")),
    "blast": (N_("Overpressure, Pa"), ""),
}


class EvidenceForm(NamedTuple):
    hint: str
    example: str
    layout: Layout


EVIDENCE_FORMS: dict[str, EvidenceForm] = {}


def form_of(kind: str, hint: str, example: str) -> Callable[[Layout], Layout]:
    """Registers the form of a kind of evidence. The kinds are offered in the order of this file."""

    def register(layout: Layout) -> Layout:
        EVIDENCE_FORMS[kind] = EvidenceForm(hint, example, layout)
        return layout

    return register


def evidence_switch(*, may_be_unknown: bool) -> Switch:
    """In a precondition the evidence may wait; in a stage or a protection it may not."""
    branches = [
        Branch(kind, KINDS[kind].title, [form.layout()], hint=form.hint, help=form.example)
        for kind, form in EVIDENCE_FORMS.items()
    ]
    if may_be_unknown:
        branches.append(Branch(NOTHING, N_("Nothing yet"), hint=N_("Leave it for later")))

    def which(record: Values) -> str:
        first = NOTHING if may_be_unknown else "probability"
        return next((kind for kind in KINDS if record.get(kind) is not None), first)

    return Switch("kind", N_("What do you know?"), branches, which=which, look="cards" if may_be_unknown else "select")


@form_of(
    "probability",
    N_("The chance in a year"),
    N_("Example: a spark occurs with a probability of 0.01 a year. You may type 0.01, 1e-2 or 1 %."),
)
def _probability() -> Element:
    return Share("probability", N_("Probability"), required=True)


@form_of(
    "possibility",
    N_("Only how likely it can be at most"),
    N_("Example: poisoning has a possibility of 0.03. Add the probability if you know it too."),
)
def _possibility() -> Element:
    return side_by_side(
        Share("possibility", N_("Possibility"), required=True),
        Share("probability", N_("Probability, if known"), alias="stated_probability"),
        Share("necessity", N_("Necessity, if known")),
    )


@form_of(
    "rate",
    N_("How often it fails, and how long it works"),
    N_("Example: a fan fails at a rate of 1e-5 an hour, and works 8760 hours a year."),
)
def _rate() -> Element:
    ends = [Share(0, N_("Lowest rate"), required=True), Share(1, N_("Highest rate"), required=True)]
    return Nested(
        [
            side_by_side(
                Share("value", N_("Rate, per hour"), required=True),
                Number("time", N_("Working time, hours"), required=True),
            ),
            Fields(
                [Pair(ends, key="bounds", optional=True, look="row")],
                legend=N_("Confidence bounds of the rate"),
                look="folded",
            ),
        ],
        key="rate",
    )


@form_of(
    "counts",
    N_("So many cases in so many trials"),
    N_("Example: protective equipment was missing on 7 of 2000 person-days."),
)
def _counts() -> Element:
    return Nested(
        [Number("events", N_("Cases"), required=True), Number("trials", N_("Trials"), required=True)],
        key="counts",
        look="row",
    )


@form_of(
    "interval",
    N_("The probability lies between two values"),
    N_("Example: the door is left open with a probability from 0.1 to 0.3."),
)
def _interval() -> Element:
    return Pair(
        [Share(0, N_("Lower end"), required=True), Share(1, N_("Upper end"), required=True)],
        key="interval",
        look="row",
    )


@form_of(
    "fuzzy",
    N_("About this much, give or take"),
    N_("Example: about 0.1, perhaps 0.01 less or 0.02 more. A spread left blank is 5.56 % of the value."),
)
def _fuzzy() -> Element:
    return Nested(
        [
            Share("mode", N_("Likeliest value"), required=True),
            Share("left", N_("Spread downward")),
            Share("right", N_("Spread upward")),
            Choice("shape", N_("Shape"), choices=translated(SHAPES), default="triangular"),
        ],
        key="fuzzy",
        look="row",
    )


@form_of(
    "experts",
    N_("Specialists' estimates in words"),
    N_("Example: the foreman, with weight 2, says “fairly low”, and the engineer says “medium”."),
)
def _experts() -> Element:
    opinion = [
        Input("label", N_("Who says so")),
        Choice("term", N_("How likely it is"), choices=translated(TERM_TITLES), required=True),
        Share("weight", N_("Weight"), default=1),
    ]
    opinions = Repeater("opinions", N_("Opinions"), opinion, add=N_("Add an opinion"), blank_rows=2, required=True)
    return Nested([opinions], key="experts")


@form_of(
    "exceedance",
    N_("An impact, and what can be withstood"),
    N_("Example: propane reaches 1.5 ± 0.5 mol/m³, and ignites at 2 ± 0.2."),
)
def _exceedance() -> Element:
    return Nested(
        [
            Nested([_quantity()], key="impact", legend=N_("Impact, before protection")),
            Presets(
                "attenuation",
                N_("Attenuation"),
                N_("The share of the impact that passes the protection."),
                default=1,
                presets=ATTENUATIONS,
            ),
            Nested([_quantity()], key="susceptibility", legend=N_("Susceptibility: what can be withstood")),
            Inset("systems/elements/picture.html"),
            side_by_side(
                Input("unit", N_("Unit")),
                Choice("form", N_("Form of the possibility"), choices=translated(FORMS), default="normal"),
                Number("k", N_("Standard deviations in a spread"), default=3),
            ),
        ],
        key="exceedance",
    )


def _quantity() -> Element:
    def law(name: str, **labels: str) -> Branch:
        inputs = [Number(key, label, required=True) for key, label in labels.items()]
        return Branch(name, LAWS[name], [side_by_side(*inputs)], constants={} if name == "normal" else {"law": name})

    instrument = side_by_side(
        Number("core", N_("Reading"), required=True, alias="reading"),
        Number("accuracy_class", N_("Accuracy class, %"), required=True, percent="unit"),
        Number("full_scale", N_("Full scale"), required=True),
    )
    branches = [
        law("normal", core=N_("Core"), spread=N_("Spread")),
        Branch("instrument", N_("A reading of an instrument"), [instrument]),
        law("lognormal", median=N_("Median"), sigma=N_("Standard deviation of the logarithm")),
        law("weibull", scale=N_("Scale parameter"), shape=N_("Shape parameter")),
        law("uniform", low=N_("Lower end"), high=N_("Upper end")),
        law("exponential", mean=N_("Mean")),
    ]

    def which(record: Values) -> str:
        return "instrument" if record.get("accuracy_class") is not None else record.get("law", "normal")

    return Switch("law", N_("Given as"), branches, which=which)


@form_of(
    "probit",
    N_("A dose of poison, heat or blast"),
    N_("Example: 400 ppm of chlorine for 30 minutes kills with a probability of 0.806."),
)
def _probit() -> Element:
    branches = []
    for model, (intensity, time) in _DOSES.items():
        inputs = [Number("intensity", intensity, required=True, alias=f"{model}_intensity")]
        inputs += [Number("time", time, required=True, alias=f"{model}_time")] if time else []
        branches.append(Branch(model, HARM_MODELS[model].title, [side_by_side(*inputs)], constants={"model": model}))
    custom = [
        side_by_side(Number("intensity", N_("Intensity"), required=True), Number("time", N_("Exposure"), default=1)),
        side_by_side(
            Number("a", N_("Coefficient a"), required=True),
            Number("b", N_("Coefficient b"), required=True),
            Number("exponent", N_("Exponent n"), default=1),
        ),
    ]
    formula = N_("Probit = a + b · ln(intensityⁿ · exposure).")
    branches.append(Branch("custom", N_("My own coefficients"), custom, help=formula, constants={"model": "custom"}))
    harm = Switch("model", N_("Harm model"), branches, which=lambda record: record.get("model", "chlorine"))
    return Nested([harm], key="probit")
