"""The one definition of a valid model. Forms, the API and the command all show these refusals."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from zos_web.engine.evidence import NO_EVIDENCE
from zos_web.engine.logic.common_causes import is_likely
from zos_web.engine.logic.compiler import definition_order, place_of
from zos_web.engine.logic.shared_impacts import MAX_SHARERS, sharers
from zos_web.engine.model.event_trees import MAX_SEQUENCES
from zos_web.engine.model.options import MAX_SEARCHED, Options
from zos_web.engine.model.records import MAX_INITIATORS, Cover, Event, Model
from zos_web.engine.model.scenario import Changes, Scenario, change_problems
from zos_web.engine.problems import InputError, Place, Problem
from zos_web.engine.quantification.inputs import measure_losses, measure_variables, moved_preconditions
from zos_web.engine.schema.currencies import currency_problems, written_in
from zos_web.engine.schema.errors import MAX_PROBLEMS, read
from zos_web.engine.schema.fields import share_fault
from zos_web.engine.schema.misreadings import read_stored
from zos_web.engine.syntax.names import name_problem, unknown
from zos_web.engine.syntax.numbers import show_exact
from zos_web.i18n import N_

NO_LOGIC = N_("say how its causes combine: give a formula, paths or a network")
_UNKNOWN_OUTCOME = N_("unknown outcome")
_UNKNOWN_PRECONDITION = N_("unknown precondition")
_TWICE = N_("“{name}” stands here more than once")


def validate(document: Any, *, draft: bool = False) -> Model:
    """A draft may lack evidence and logic, which `missing` lists."""
    with written_in(document) as currencies:
        model = read(Model, document)
    model.currencies = currencies
    return _checked(model, draft)


def validate_stored(document: Any) -> Model:
    """A draft that may hold figures which release 1.0.0 misread. It opens, and `missing` names them."""
    with written_in(document) as currencies:
        model, to_mend = read_stored(Model, document)
    model._to_mend, model.currencies = to_mend, currencies
    return _checked(model, draft=True)


def _checked(model: Model, draft: bool) -> Model:
    problems = chain(_name_problems(model), _reference_problems(model), _event_tree_problems(model))
    _refuse(chain(problems, () if draft else missing(model)))
    definition_order(model)
    _refuse(
        chain(_figure_problems(model), _initiator_problems(model), _sharing_problems(model, {}), _cover_problems(model))
    )
    return model


def missing(model: Model) -> list[Problem]:
    return [
        *model._to_mend,
        *(
            Problem(NO_EVIDENCE, {}, ("preconditions", name))
            for name, one in model.preconditions.items()
            if not one.kind
        ),
        *(Problem(NO_LOGIC, {}, place_of(model, name)) for name, one in model.definitions.items() if not one.has_logic),
        *_groups_of_successes(model),
    ]


def _groups_of_successes(model: Model) -> Iterator[Problem]:
    """Split like a failure, "works with 0.99" would become 0.9. A stored model with such a group must still open."""
    scenario = Scenario(model)
    for name, group in model.common_causes.items():
        first = model.preconditions.get(group.members[0])
        with suppress(InputError):  # the checks of figures name that
            if first and first.negated != (model.describes == "success") and is_likely(group, scenario):
                template = N_(
                    "a common cause splits the chance that a part fails, but “{name}” has the chance that it works. "
                    "Give each member the chance of its failure, and switch its mark “Negated”"
                )
                yield Problem(template, {"name": group.members[0]}, ("common_causes", name))


def with_cover(model: Model, document: Any) -> Model:
    try:
        with written_in(document, "cover") as currencies:
            covered = model.model_copy(update={"cover": read(Cover, document)})
    except InputError as error:
        raise error.under("cover") from None
    covered.currencies = {place: code for place, code in model.currencies.items() if place[0] != "cover"} | currencies
    _refuse(_cover_problems(covered))
    return covered


def check_figures(model: Model, values: Changes) -> None:
    """That a valid model stays so with these `values`, or arrays of them, in place of its parameters' own."""
    _refuse(_figure_problems(model, values))


def validate_options(document: Any, model: Model) -> Options:
    with written_in(document) as currencies:
        options = read(Options, document)
    _refuse(
        currency_problems(
            currencies, model.cover.currency if model.cover else min(model.currencies.values(), default=None)
        )
    )
    check_options(options, model)
    return options


def check_options(options: Options, model: Model) -> None:
    _refuse(chain(change_problems(model, options.set, ("set",)), _option_problems(options, model)))
    _refuse(_sharing_problems(model, options.set))
    if options.set:
        _refuse(_changed_figure_problems(Scenario(model), options.set, ()))


def _refuse(problems: Iterable[Problem]) -> None:
    if found := list(islice(problems, MAX_PROBLEMS)):
        raise InputError(found)


def _definitions(model: Model) -> Iterator[tuple[str, Event]]:
    return chain(model.events.items(), model.outcomes.items())


def _unknown_among(names: Iterable[str], known: Any, what: str, place: Place) -> Iterator[Problem]:
    """Also refuses a repeat, which in a list of this kind would count twice."""
    seen = set()
    for index, name in enumerate(names):
        if name not in known:
            yield unknown(name, known, what, (*place, index))
        elif name in seen:
            yield Problem(_TWICE, {"name": name}, (*place, index))
        seen.add(name)


def _name_problems(model: Model) -> Iterator[Problem]:
    for section in ("parameters", "preconditions", "events", "outcomes", "common_causes"):
        for name in getattr(model, section):
            if problem := name_problem(name, (section, name), parameter=section == "parameters"):
                yield problem
    template = N_("the name “{name}” is already taken by another precondition, event or outcome")
    for section in ("events", "outcomes"):
        for name in getattr(model, section):
            if name in model.preconditions or (section == "outcomes" and name in model.events):
                yield Problem(template, {"name": name}, (section, name))


def _reference_problems(model: Model) -> Iterator[Problem]:
    known = {**model.preconditions, **model.events, **model.outcomes}
    for name, definition in _definitions(model):
        reported = set()
        for used, place in definition.uses():
            if used not in known and used not in reported:
                reported.add(used)
                others = [other for other in known if other != name]
                yield unknown(used, others, N_("unknown name"), (*place_of(model, name), *place))
    for section in ("stages", "protections"):
        for name, holder in getattr(model, section).items():
            yield from change_problems(model, holder.set, (section, name, "set"))
    for row, worker in enumerate(model.workforce):
        for column, case in enumerate(worker.cases):
            if case.outcome is not None and case.outcome not in model.outcomes:
                place = ("workforce", row, "cases", column, "outcome")
                yield unknown(case.outcome, model.outcomes, _UNKNOWN_OUTCOME, place)
    yield from _group_problems(model)


def _event_tree_problems(model: Model) -> Iterator[Problem]:
    known = {**model.preconditions, **model.events, **model.outcomes} if model.event_trees else {}
    if sum(len(tree.sequences) for tree in model.event_trees.values()) > MAX_SEQUENCES:
        yield Problem(N_("a model has at most {limit} sequences"), {"limit": MAX_SEQUENCES}, ("event_trees",))
    for name, tree in model.event_trees.items():
        place = ("event_trees", name)
        if model.describes == "success":
            yield Problem(N_("an event tree leads to what is feared, so it needs a model of failure"), {}, place)
        strangers = {used: at for used, at in reversed(list(tree.uses())) if used not in known}
        for used, at in reversed(strangers.items()):
            yield unknown(used, known, N_("unknown name"), (*place, *at))
        for row, sequence in enumerate(tree.sequences):
            at = (*place, "sequences", row, "outcome")
            if sequence.outcome is not None and sequence.outcome not in model.outcomes:
                yield unknown(sequence.outcome, model.outcomes, _UNKNOWN_OUTCOME, at)
            elif sequence.outcome is not None and model.outcomes[sequence.outcome].network:
                template = N_("“{name}” has a link table, so no sequence can end in it. Move that table to an event")
                yield Problem(template, {"name": sequence.outcome}, at)


def _group_problems(model: Model) -> Iterator[Problem]:
    group_of: dict[str, str] = {}
    for name, group in model.common_causes.items():
        place = ("common_causes", name, "members")
        yield from _unknown_among(group.members, model.preconditions, _UNKNOWN_PRECONDITION, place)
        for member in group.members:
            if group_of.setdefault(member, name) != name:
                template = N_("“{name}” is already in the group “{group}”")
                yield Problem(template, {"name": member, "group": group_of[member]}, place)
        if len({model.preconditions[member].negated for member in group.members if member in model.preconditions}) > 1:
            yield Problem(N_("either all members of a group are negated, or none"), {}, place)


def _measurable(model: Model, names: Iterable[str]) -> list[str]:
    """Leaves out what a draft has no evidence for, with the rest of its group."""
    blank = {name for name, precondition in model.preconditions.items() if not precondition.kind}
    for group in model.common_causes.values():
        if not blank.isdisjoint(group.members):
            blank.update(group.members)
    return [name for name in names if name not in blank]


def _figure_problems(model: Model, values: Changes | None = None) -> Iterator[Problem]:
    scenario = Scenario(model, values)
    try:
        _measure_impacts(scenario)
        measure_variables(scenario, _measurable(model, model.preconditions))
        measure_losses(scenario)
    except InputError as error:
        yield from error.problems
        return
    for section in ("stages", "protections"):
        for name, holder in getattr(model, section).items():
            yield from _changed_figure_problems(scenario, holder.set, (section, name))


def _measure_impacts(scenario: Scenario) -> None:
    for name, impact in scenario.model.impacts.items():
        impact.distribution(scenario.scope, 3.0, "impacts", name)


def _initiator_problems(model: Model) -> Iterator[Problem]:
    initiators = {name: one for name, one in model.preconditions.items() if one.frequency is not None}
    if len(initiators) > MAX_INITIATORS:
        yield Problem(N_("a model has at most {limit} frequencies"), {"limit": MAX_INITIATORS}, ("preconditions",))
    for name in (name for name, one in initiators.items() if one.negated):
        template = N_("a frequency cannot be negated. To say that it does not happen, put NOT before it in the formula")
        yield Problem(template, {}, ("preconditions", name, "negated"))
    for name, group in model.common_causes.items():
        for member in initiators.keys() & group.members:
            template = N_("“{name}” is a frequency, so it cannot belong to a common-cause group")
            yield Problem(template, {"name": member}, ("common_causes", name, "members"))
    for name, outcome in model.outcomes.items():
        if outcome.norm is not None and outcome.norm > 1 and not model.initiators_of([name]):
            yield _not_a_share(outcome.norm, ("outcomes", name, "norm"))


def _not_a_share(value: float, place: Place) -> Problem:
    """Only a frequency can be above 1."""
    return Problem(share_fault(value), {"value": show_exact(value), "share": f"{value / 100:.12g}"}, place)


def _sharing_problems(model: Model, changes: Changes) -> Iterator[Problem]:
    impact_of: dict[str, str] = {}
    for impact, members in sharers(model, changes).items():
        place = ("impacts", impact)
        if len(members) > MAX_SHARERS:
            template = N_("at most {limit} preconditions can share one impact, and here there are {count}")
            yield Problem(template, {"limit": MAX_SHARERS, "count": len(members)}, place)
        for name in members:
            if impact_of.setdefault(name, impact) != impact:
                template = N_("“{name}” meets the impact “{other}” too. A stage or a protection cannot change which")
                yield Problem(template, {"name": name, "other": impact_of[name]}, place)
    for name, group in model.common_causes.items():
        for member in impact_of.keys() & group.members:
            template = N_("“{name}” meets a shared impact, so it cannot belong to a common-cause group too")
            yield Problem(template, {"name": member}, ("common_causes", name, "members"))


def _changed_figure_problems(base: Scenario, changes: Changes, place: Place) -> Iterator[Problem]:
    scenario = base.changed(changes)
    try:
        measure_variables(scenario, _measurable(base.model, moved_preconditions(base, changes)))
        measure_losses(scenario)
    except InputError as error:
        for problem in error.problems:
            yield problem.under(*place) if problem.place[0] == "set" else problem.under(*place, "set")


def _cover_problems(model: Model) -> Iterator[Problem]:
    cover = model.cover
    yield from currency_problems(model.currencies, cover.currency if cover else None)
    if cover is None:
        return
    yield from _unknown_among(cover.outcomes or (), model.outcomes, _UNKNOWN_OUTCOME, ("cover", "outcomes"))
    covered = set(model.covered)
    for row, group in enumerate(cover.joint):
        yield from _unknown_among(group, model.outcomes, _UNKNOWN_OUTCOME, ("cover", "joint", row))
        for column, name in enumerate(group):
            if name in model.outcomes and name not in covered:
                yield Problem(
                    N_("the outcome “{name}” is not covered"), {"name": name}, ("cover", "joint", row, column)
                )
    yield from _unknown_among(cover.stages or (), model.stages, N_("unknown stage"), ("cover", "stages"))
    if cover.stages and all(name in model.stages and not model.stages[name].years for name in cover.stages):
        yield Problem(N_("these stages last no time at all"), {}, ("cover", "stages"))
    if cover.workforce and not model.workforce:
        yield Problem(N_("the model has no workforce to cover"), {}, ("cover", "workforce"))
    for name in model.used_by(model.insured) if cover.basis == "expected" else ():
        if (one := model.preconditions.get(name)) and one.lacks_probability:
            template = N_(
                "the basis “expected” needs a probability, and “{name}” has none. Give it one, or choose another basis"
            )
            yield Problem(template, {"name": name}, ("cover", "basis"))
            break


def _option_problems(options: Options, model: Model) -> Iterator[Problem]:
    yield from _unknown_among(options.exclude, model.preconditions, _UNKNOWN_PRECONDITION, ("exclude",))
    yield from _unknown_among(options.certain, model.preconditions, _UNKNOWN_PRECONDITION, ("certain",))
    for name in sorted(set(options.exclude) & set(options.certain)):
        yield Problem(N_("“{name}” cannot be both excluded and certain"), {"name": name}, ("certain",))
    for name in options.certain:
        if name in model.preconditions and model.preconditions[name].frequency is not None:
            yield Problem(
                N_("“{name}” is a frequency, so it cannot be certain. Set how often it happens"),
                {"name": name},
                ("certain",),
            )
    yield from _unknown_among(options.events, model.events, N_("unknown event"), ("events",))
    for key, varied in (("sweep", options.sweep), ("inverse", options.inverse)):
        if varied and varied.parameter not in model.parameters:
            yield unknown(varied.parameter, model.parameters, N_("unknown parameter"), (key, "parameter"))
    if options.inverse and not model.definition(options.inverse.outcome):
        yield unknown(options.inverse.outcome, model.outcomes, _UNKNOWN_OUTCOME, ("inverse", "outcome"))
    if (task := options.inverse) and task.target > 1:
        counts = task.measure in ("frequency", "upper_bound") or "measure" not in task.model_fields_set
        if not (counts and model.initiators_of([task.outcome])):
            yield _not_a_share(task.target, ("inverse", "target"))
    if options.budget is not None and len(model.protections) > MAX_SEARCHED:
        template = N_("the best set is found among at most {limit} protections, and the model has {count}")
        yield Problem(template, {"limit": MAX_SEARCHED, "count": len(model.protections)}, ("budget",))
