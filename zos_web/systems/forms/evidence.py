"""“What do you know?”: the form of each kind of evidence, as one function under `form_of`."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext

from zos_web.engine.evidence import KINDS
from zos_web.engine.evidence.exceedance import FORMS
from zos_web.engine.evidence.experts import TERM_TITLES, Experts, Opinion
from zos_web.engine.evidence.fuzzy_number import SHAPES
from zos_web.engine.evidence.probit import HARM_MODELS
from zos_web.engine.evidence.quantity import LAWS
from zos_web.engine.schema.scope import Scope
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_
from zos_web.systems.forms.counting import FREQUENCY, NOTHING, CountedSwitch
from zos_web.systems.forms.elements import Element, Inset, Values
from zos_web.systems.forms.groups import Branch, Fields, Nested, Pair, Shorthand, Switch, side_by_side
from zos_web.systems.forms.inputs import Choice, Flag, Input, Number, Presets, Share, Title
from zos_web.systems.forms.priors import prior_of_chance, prior_of_frequency, prior_of_rate
from zos_web.systems.forms.repeaters import Repeater
from zos_web.systems.wording import translated
from zos_web.web.forms import language

Layout = Callable[[], Element]
CHANCES = ("occasion", "year")
ATTENUATIONS = {
    N_("Near-complete protection"): 0.001,
    N_("Satisfactory"): 0.01,
    N_("Poor"): 0.1,
    N_("No protection"): 1.0,
}
# The key that tells each way to give a quantity with no law.
_WAYS = {"shared": "shared", "accuracy_class": "instrument", "spread_percent": "percent", "mean": "sigma"}
_HEAT = {"intensity": N_("Heat flux, W/m²"), "time": N_("Exposure, seconds")}
_DOSES = {
    "chlorine": {"intensity": N_("Concentration, ppm"), "time": N_("Exposure, minutes")},
    "heat": _HEAT,
    "heat-tsao-perry": _HEAT,
    "blast": {"intensity": N_("Overpressure, Pa")},
    "blast-gost": {"intensity": N_("Overpressure, Pa"), "impulse": N_("Impulse, Pa·s")},
}
_HEAT_MODELS = {
    "heat": N_(
        "The milder of two heat models. At 15 800 W/m² (15.8 kW/m²) for 60 seconds it gives 0.50, where Tsao and "
        "Perry's gives 0.98. Russian fire-risk calculations use Tsao and Perry's."
    ),
    "heat-tsao-perry": N_(
        "The harsher of two heat models, which Russian fire-risk calculations use. At 15 800 W/m² (15.8 kW/m²) for "
        "60 seconds it gives 0.98, where the other gives 0.50."
    ),
}


class EvidenceForm(NamedTuple):
    hint: str
    example: str
    layout: Layout
    counts: tuple[str, ...]


EVIDENCE_FORMS: dict[str, EvidenceForm] = {}


def form_of(kind: str, hint: str, example: str, counts: tuple[str, ...] = CHANCES) -> Callable[[Layout], Layout]:
    """Registers the form of a kind of evidence. The kinds are offered in the order of this file.

    `counts` says what its figure can count: a frequency, a chance on one occasion or one in a year.
    """

    def register(layout: Layout) -> Layout:
        EVIDENCE_FORMS[kind] = EvidenceForm(hint, example, layout, counts)
        return layout

    return register


def evidence_switch(*, may_be_unknown: bool) -> Switch:
    """In a precondition the evidence may wait; in a stage or a protection it may not, and counts what that does."""
    branches = [
        Branch(kind, KINDS[kind].title, [form.layout()], hint=form.hint, help=form.example)
        for kind, form in EVIDENCE_FORMS.items()
    ]
    if may_be_unknown:
        branches.append(Branch(NOTHING, N_("Nothing yet"), hint=N_("Leave it for later")))

    def which(record: Values) -> str:
        first = NOTHING if may_be_unknown else "probability"
        return next((kind for kind in KINDS if record.get(kind) is not None), first)

    if not may_be_unknown:
        return Switch("kind", N_("What do you know?"), branches, which=which)
    fits = {kind: form.counts for kind, form in EVIDENCE_FORMS.items()}
    return CountedSwitch("kind", N_("What do you know?"), branches, which=which, fits=fits)


@form_of(
    "probability",
    N_("One number, from 0 to 1"),
    N_("Example: one chance in a hundred. You may type 0.01, 1e-2 or 1 %."),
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
    N_("The chance of at least one failure in so many hours"),
    N_("Example: a fan fails at a rate of 1e-5 an hour. It works 8760 hours in a year, or 8 hours in one shift."),
)
def _rate() -> Element:
    ends = [Share(0, N_("Lowest rate"), required=True), Share(1, N_("Highest rate"), required=True)]
    stated = [
        side_by_side(
            Share("value", N_("Rate, per hour"), required=True),
            Number("time", N_("Working time, hours"), required=True),
        ),
        Fields(
            [Pair(ends, key="bounds", optional=True, look="row")],
            legend=N_("Confidence bounds of the rate"),
            look="folded",
        ),
    ]
    observed = side_by_side(
        Number("events", N_("Failures"), required=True),
        Number("hours", N_("Hours observed"), required=True),
        Number("time", N_("Working time, hours"), required=True, alias="counted_time"),
    )
    branches = [
        Branch("value", N_("The rate itself"), stated),
        Branch("events", N_("Failures in so many hours"), [observed, prior_of_rate()]),
    ]
    return Nested([_stated_or_counted(branches)], key="rate")


def _stated_or_counted(branches: list[Branch]) -> Switch:
    def which(record: Values) -> str:
        return "value" if record.get("events") is None else "events"

    return Switch("given", N_("What is given"), branches, which=which, look="tabs")


@form_of(
    "counts",
    N_("So many cases in so many trials"),
    N_("Example: protective equipment was missing on 7 of 2000 person-days."),
    ("occasion",),
)
def _counts() -> Element:
    observed = side_by_side(Number("events", N_("Cases"), required=True), Number("trials", N_("Trials"), required=True))
    return Nested([observed, prior_of_chance()], key="counts")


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
            Share("left", N_("Left spread")),
            Share("right", N_("Right spread")),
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
        Choice("term", N_("How likely it is"), choices=_terms(), required=True),
        Share("weight", N_("Weight"), default=1),
    ]
    scale = N_("Beside each term is the probability that it gives when all agree. The scale is made for rare failures.")
    opinions = Repeater(
        "opinions", N_("Opinions"), opinion, add=N_("Add an opinion"), help=scale, blank_rows=2, required=True
    )
    return Nested([opinions], key="experts")


def _terms() -> dict[str, str]:
    chances = {term: Experts(opinions=[Opinion(term=term)]).measure(Scope({})).p for term in TERM_TITLES}  # type: ignore[arg-type]
    return {
        term: f"{gettext(TERM_TITLES[term])} ≈ {show_number(float(p), language(), 3)}" for term, p in chances.items()
    }


@form_of(
    "exceedance",
    N_("An impact, and what can be withstood"),
    N_("Example: propane reaches 1.5 ± 0.5 mol/m³, and ignites at 2 ± 0.2."),
)
def _exceedance() -> Element:
    sides = [
        Shorthand([quantity(may_be_shared=True)], key="impact", alone="shared", legend=N_("Impact, before protection")),
        Presets(
            "attenuation",
            N_("Attenuation"),
            N_("The share of the impact that passes the protection."),
            default=1,
            presets=ATTENUATIONS,
        ),
        Nested([quantity()], key="susceptibility", legend=N_("Susceptibility: what can be withstood")),
        Inset("systems/elements/picture.html"),
    ]
    branches = [
        Branch("sides", N_("Impact and susceptibility"), sides),
        Branch(
            "margin",
            N_("Only the safety margin"),
            [Number("margin", N_("Safety margin z"), required=True)],
            help=N_(
                "z is the gap between the cores over the sum of the spreads. "
                "It gives a possibility and bounds, but no probability."
            ),
        ),
    ]

    def which(record: Values) -> str:
        return "sides" if record.get("margin") is None else "margin"

    return Nested(
        [Switch("given", N_("What is given"), branches, which=which, look="tabs"), _unit_and_form()], key="exceedance"
    )


@form_of(
    "tolerance",
    N_("A value leaves its allowed range"),
    N_("Example: the voltage is 220 ± 15 V, and must stay between 198 and 242. Either end may be left blank."),
)
def _tolerance() -> Element:
    return Nested(
        [
            Nested([quantity()], key="value", legend=N_("Value")),
            side_by_side(Number("low", N_("Least allowed")), Number("high", N_("Greatest allowed"))),
            _unit_and_form(),
        ],
        key="tolerance",
    )


def _unit_and_form() -> Element:
    return side_by_side(
        Input("unit", N_("Unit")),
        Choice("form", N_("Form of the possibility"), choices=translated(FORMS), default="normal"),
        Number("k", N_("Standard deviations in a spread"), default=3),
    )


def quantity(*, may_be_shared: bool = False) -> Element:
    """The name of a shared impact stands under the key "shared"."""

    def law(name: str, **labels: str) -> Branch:
        inputs = [Number(key, label, required=True) for key, label in labels.items()]
        return Branch(name, LAWS[name], [side_by_side(*inputs)], constants={} if name == "normal" else {"law": name})

    in_per_cent = side_by_side(
        Number("core", N_("Core"), required=True, alias="percent_core"),
        Number("spread_percent", N_("Spread, % of the core"), required=True, percent="unit"),
    )
    by_sigma = side_by_side(
        Number("mean", N_("Mean"), required=True, alias="normal_mean"),
        Number("sigma", N_("Standard deviation σ"), required=True, alias="normal_sigma"),
    )
    instrument = side_by_side(
        Number("core", N_("Reading"), required=True, alias="reading"),
        Number("accuracy_class", N_("Accuracy class, %"), required=True, percent="unit"),
        Number("full_scale", N_("Full scale"), required=True),
    )
    branches = [
        law("normal", core=N_("Core"), spread=N_("Spread")),
        Branch("percent", N_("Core ± per cent"), [in_per_cent]),
        Branch("sigma", N_("Mean and σ"), [by_sigma]),
        Branch("instrument", N_("A reading of an instrument"), [instrument]),
        law("lognormal", median=N_("Median"), sigma=N_("Standard deviation of the logarithm")),
        law("weibull", scale=N_("Scale parameter"), shape=N_("Shape parameter")),
        law("uniform", low=N_("Lower end"), high=N_("Upper end")),
        law("exponential", mean=N_("Mean")),
    ]
    if may_be_shared:
        where = N_("One of the model's shared impacts. All that name it meet the same value.")
        shared = Title("shared", N_("Name of the impact"), where, names_from="impacts", required=True)
        branches.append(Branch("shared", N_("Shared impact"), [shared]))

    def which(record: Values) -> str:
        if (name := record.get("law", "normal")) != "normal":
            return name
        return next((way for key, way in _WAYS.items() if record.get(key) is not None), "normal")

    return Switch("law", N_("Given as"), branches, which=which)


@form_of(
    "probit",
    N_("A dose of poison, heat or blast"),
    N_("Example: 400 ppm of chlorine for 30 minutes kills with a probability of 0.806."),
    ("occasion",),
)
def _probit() -> Element:
    branches = []
    for model, labels in _DOSES.items():
        dose = side_by_side(
            *(Number(key, label, required=True, alias=f"{model}_{key}") for key, label in labels.items())
        )
        about = _HEAT_MODELS.get(model, "")
        branches.append(Branch(model, HARM_MODELS[model].title, [dose], help=about, constants={"model": model}))
    custom = [
        side_by_side(Number("intensity", N_("Intensity"), required=True), Number("time", N_("Exposure"), default=1)),
        side_by_side(
            Input("intensity_unit", N_("Unit of the intensity")), Input("time_unit", N_("Unit of the exposure"))
        ),
        side_by_side(
            Number("a", N_("Coefficient a"), required=True),
            Number("b", N_("Coefficient b"), required=True),
            Number("exponent", N_("Exponent n"), default=1),
        ),
    ]
    formula = N_(
        "Probit = a + b · ln(intensityⁿ · exposure). The units are those of the coefficients, and convert nothing."
    )
    branches.append(Branch("custom", N_("My own coefficients"), custom, help=formula, constants={"model": "custom"}))
    harm = Switch("model", N_("Harm model"), branches, which=lambda record: record.get("model", "chlorine"))
    return Nested([harm], key="probit")


@form_of(
    "frequency",
    N_("So many times a year"),
    N_("Example: a pump that fails at a rate of 1e-3 an hour and works all year fails 1e-3*8760 = 8.76 times a year."),
    (FREQUENCY,),
)
def _frequency() -> Element:
    ends = [Number(0, N_("Lowest frequency"), required=True), Number(1, N_("Highest frequency"), required=True)]
    stated = [
        Number("value", N_("How many times a year"), required=True),
        Fields(
            [
                Pair(ends, key="bounds", optional=True, look="row"),
                Number("error_factor", N_("Error factor"), N_("In place of bounds, for a lognormal law.")),
                Flag("median", N_("The frequency is the law's median, not its mean")),
            ],
            legend=N_("Bounds of the frequency"),
            look="folded",
        ),
    ]
    observed = side_by_side(
        Number("events", N_("Cases"), required=True), Number("years", N_("Years observed"), required=True)
    )
    branches = [
        Branch("value", N_("The frequency itself"), stated),
        Branch("events", N_("Cases in so many years"), [observed, prior_of_frequency()]),
    ]
    return Shorthand([_stated_or_counted(branches)], key="frequency", alone="value")
