"""The guided route through the method: which steps a model has passed, and where the next one is."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext

from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS


class Step(NamedTuple):
    key: str
    title: str
    advice: str
    url: str
    done: bool
    optional: bool = False


def steps(system: System) -> list[Step]:
    """The last step, the result, is never done: a run may always be made again."""
    model = system.head.model

    def page(route: str, *args: str) -> str:
        return reverse(f"systems:{route}", args=[system.id, *args])

    def form(section: str, name: str | None, route: str = "part") -> str:
        if name is None:
            return page("section", section)
        row_id = SECTIONS[section].rows(system).filter(name=name).values_list("id", flat=True).first()
        if row_id is None:  # another editor has just taken it out
            return page("section", section)
        return page("losses", row_id) if route == "losses" else page("part", section, row_id)

    first_outcome = next(iter(model.outcomes), None)
    no_logic = next(
        (
            (key, name)
            for key in ("outcomes", "events")
            for name in getattr(model, key)
            if not (one := model.definition(name)) or not one.has_logic
        ),
        None,
    )
    no_evidence = next((name for name, one in model.preconditions.items() if not one.kind), None)
    no_losses = next((name for name, one in model.outcomes.items() if not one.losses), None)
    return [
        Step(
            "outcome",
            gettext("Outcome"),
            gettext("Name the outcome that you fear."),
            page("section" if model.outcomes else "part_new", "outcomes"),
            bool(model.outcomes),
        ),
        Step(
            "preconditions",
            gettext("Preconditions"),
            gettext("List the preconditions that can lead to it."),
            page("list_preconditions"),
            bool(model.preconditions),
        ),
        Step(
            "logic",
            gettext("Logic"),
            gettext("Say how the causes combine."),
            form(*(no_logic or ("outcomes", first_outcome))),
            bool(model.outcomes) and not no_logic,
        ),
        Step(
            "evidence",
            gettext("Evidence"),
            gettext("Say what you know of each precondition."),
            form("preconditions", no_evidence),
            bool(model.preconditions) and not no_evidence,
        ),
        Step(
            "losses",
            gettext("Losses"),
            gettext("The model can be computed. To get its risk and premium too, say what an outcome costs."),
            form("outcomes", no_losses or first_outcome, "losses"),
            any(one.losses for one in model.outcomes.values()),
        ),
        Step(
            "protections",
            gettext("Protections"),
            gettext("Say what you could buy or do, and the result tells what each is worth. You may skip this."),
            page("section" if model.protections else "part_new", "protections"),
            bool(model.protections),
            optional=True,
        ),
        Step(
            "cover",
            gettext("Cover"),
            gettext("Give the terms of insurance, and the result tells the premium. You may skip this."),
            page("cover"),
            model.cover is not None,
            optional=True,
        ),
        Step("result", gettext("Result"), gettext("The model is ready to compute."), page("model"), False),
    ]


def next_step(route: list[Step], after: str = "") -> Step:
    """From an optional step the route only goes on, so that one which was skipped does not come back."""
    start = next((at + 1 for at, step in enumerate(route) if step.key == after and step.optional), 0)
    return next(step for step in route[start:] if not step.done)
