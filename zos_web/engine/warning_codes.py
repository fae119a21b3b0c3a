"""Warnings that go with a result. A stored one keeps its code and values, so it can be shown in any language."""

from collections.abc import Iterable, Mapping
from typing import Any

from zos_web.engine.results import ResultWarning
from zos_web.engine.syntax.numbers import show_number
from zos_web.i18n import N_, Translate

_MAX_NAMES = 10

TEMPLATES = {
    "no_probability": N_(
        "“{outcome}” has no probability, because only a possibility is known for {names}. "
        "Use its bounds, or give those preconditions a probability."
    ),
    "possibility_below_probability": N_(
        "The possibility of “{outcome}” ({possibility}) is below its probability ({probability}), "
        "so it understates the danger. Decide by the probability or its upper bound."
    ),
    "probability_outside_possibility": N_(
        "The probability of “{name}” ({probability}) is not between its necessity ({necessity}) "
        "and its possibility ({possibility}). Check these figures."
    ),
    "failure_fully_possible": N_(
        "The failure of “{outcome}” has possibility 1, as nothing makes its success necessary, so the possibility "
        "basis prices the whole loss. Give evidence on the failures of its preconditions, or use another basis."
    ),
    "unused_precondition": N_("No outcome uses {names}. Add them to a formula, or delete them."),
    "look_alike_names": N_(
        "{names} look the same but are different names, as their letters come from different alphabets. Rename one."
    ),
    "outer_bounds": N_(
        "Too many preconditions of “{outcome}” act both ways to try every combination of their ends. "
        "Its bounds are guaranteed, but may be wider than they need be."
    ),
    "wide_fuzzy_result": N_(
        "The fuzzy result for “{outcome}” is too wide to trust (doubt {doubt}). "
        "Narrow the spreads of its most significant preconditions."
    ),
    "bounds_only": N_(
        "“{outcome}” could not be computed exactly within the limits of time and memory. Its probability is "
        "guaranteed to lie between {lower} and {upper}. A longer time limit may narrow that."
    ),
    "possibility_bound_only": N_(
        "For “{outcome}” the possibility shown is an upper bound and the necessity a lower one. "
        "A longer time limit may give the exact figures."
    ),
    "over_budget": N_("Left out for lack of time or memory: {names}. Try a longer time limit."),
    "simulation_disagrees": N_(
        "The simulation of “{outcome}” ({estimate}) is further from the computed figure than chance explains. "
        "Repeat it with another seed, and report it if the difference stays."
    ),
    "below_expected_loss": N_(
        "The net premium ({net}) is below the expected payout ({expected}), so on average this cover loses money. "
        "Price it on the expected or the ceiling basis."
    ),
    "no_losses": N_("No losses are given for {names}, so the cover pays and charges nothing for them."),
    "protections_by_ceiling": N_(
        "Some outcomes have no probability, so protections are compared by the ceiling of the loss, "
        "not by the expected loss."
    ),
    "too_many_protections": N_(
        "The best set is found among at most {limit} protections, and the model has {count}. "
        "Only the effect of each by itself is shown."
    ),
    "deviate_at_mean": N_(
        "The random deviates in {names} are taken at their means, so their uncertainty is not in the result. "
        "To count it, give those preconditions intervals or fuzzy numbers."
    ),
    "renamed_on_import": N_("These names clashed or are not valid here, and were changed: {names}."),
    "units_not_converted": N_(
        "The mission time is in hours, but the units of {names} are not. Open-PSA does not convert units: "
        "check that the expressions do."
    ),
    "cluster_no_probability": N_(
        "These contracts have no probability and enter at their upper bounds, "
        "so the payouts may be overstated: {names}."
    ),
    "cluster_bounds_only": N_(
        "These contracts could not be computed exactly within the limits of time and memory, and enter at their "
        "upper bounds: {names}. A longer time limit may give the exact figures."
    ),
    "cluster_below_expected_loss": N_(
        "The net premium of these contracts is below their expected payout, so on average they lose money: {names}."
    ),
    "cluster_no_losses": N_("These contracts cover an outcome with no losses, for which nothing is paid: {names}."),
    "cases_taken_together": N_(
        "In these contracts the logic did not settle how the cases coincide, so they are taken to coincide "
        "as often as they can, which gives the widest spread: {names}."
    ),
    "term_not_one_year": N_(
        "A cluster covers one year, and these contracts have another term: {names}. A longer one enters with one "
        "year's premium and risk, and a shorter one with its whole premium and its share of a year's risk."
    ),
    "payouts_thinned": N_(
        "These contracts can pay too many different totals to list, so theirs were rounded, keeping the mean: {names}."
    ),
    "coarse_grid": N_(
        "The grid is coarse for this cluster. The ruin probability is only known to lie between {ruin_low} and "
        "{ruin_high}, and the quantile between {quantile_low} and {quantile_high}. Decide by the upper ends."
    ),
    "target_not_met": N_(
        "No value of “{parameter}” from {start} to {end} brings “{outcome}” down to {target}. "
        "The least that it reaches is {least}. Widen the range, or change something else."
    ),
}


def notice(code: str, **values: Any) -> ResultWarning:
    return {"code": code, "message": _fill(TEMPLATES[code], values, "en", plain=True), "values": values}


def some_names(names: Iterable[str]) -> str:
    listed = list(names)
    more = f", … (+{len(listed) - _MAX_NAMES})" if len(listed) > _MAX_NAMES else ""
    return ", ".join(listed[:_MAX_NAMES]) + more


def describe(warning: Mapping[str, Any], translate: Translate = str, language: str = "en") -> str:
    try:
        return _fill(translate(TEMPLATES[warning["code"]]), warning["values"], language)
    except KeyError:  # stored by a release that worded it otherwise
        return str(warning["message"])


def _fill(template: str, values: Mapping[str, Any], language: str, *, plain: bool = False) -> str:
    return template.format_map(
        {
            key: show_number(value, language, plain=plain) if isinstance(value, float) else value
            for key, value in values.items()
        }
    )
