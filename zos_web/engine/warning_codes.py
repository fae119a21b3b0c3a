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
    "possibility_below_success": N_(
        "The possibility of the success “{outcome}” ({possibility}) is below its probability ({probability}), "
        "so it is no upper limit here. Decide by the probability of success or its lower bound."
    ),
    "initiators_coincide": N_(
        "“{outcome}” has a path that needs {names} at the same moment. Each is given as a frequency, and two such "
        "events never coincide, so that path counts for nothing and the figure may be far too low. "
        "Keep one as a frequency, and give the others as the chance that they hold when it happens."
    ),
    "taken_per_occasion": N_(
        "In “{outcome}”, the yearly chance of {names} is taken as the chance on each occasion, because it stands "
        "beside a frequency. Give the chance that it holds at the moment of that event."
    ),
    "not_yearly": N_(
        "“{outcome}” can come about through chances on one occasion alone ({names}), so its figure is not one for a "
        "year, and neither are its loss and premium. Add how many times a year that occasion comes."
    ),
    "may_recur": N_(
        "“{outcome}” can happen more than once a year, but a failure rate counts only the first time, so the loss and "
        "the premium are too low. Give {names} as a frequency: how many times a year."
    ),
    "likely_common_cause": N_(
        "The members of these common-cause groups have a probability above 0.5: {names}. A group is made for rare "
        "failures, so the figures may be far off. If that is the chance that a part works, give the chance that "
        "it fails."
    ),
    "sequences_overlap": N_(
        "In these event trees, two sequences can hold at once: {names}. Each outcome's figure is right for its logic, "
        "but the sequences add up to more than their start. Make the branches of each fork exclude each other."
    ),
    "sequences_incomplete": N_(
        "In these event trees, the start can take a way that no sequence follows: {names}. That way counts as "
        "harmless. Add the missing branch, and say where it ends."
    ),
    "constants_folded": N_(
        "The paths and the importance of {names} leave out the preconditions whose probability is exactly 0 or 1, "
        "because the logic with them is too large. The probabilities and frequencies are exact."
    ),
    "log_in_doubt": N_(
        "The figure of {names} comes from the log “{log}”, and may be wrong: nobody has answered the questions about "
        "its file ({doubts}). Its keeper can answer them on the log’s page."
    ),
    "log_typed_over": N_(
        "The figure of {names} was taken from the log “{log}” and then replaced, so the records no longer support it."
    ),
    "illustrative_figures": N_(
        "The figures of {names} are made up, as an example. Replace them with your own before you rely on this result."
    ),
    "above_ceiling": N_(
        "The net premium ({net}) is more than twice the ceiling ({ceiling}), which is the most that the cover can be "
        "expected to pay if its causes are independent. Price it on the balanced basis."
    ),
    "above_ceiling_unknown": N_(
        "The net premium ({net}) is more than twice the ceiling ({ceiling}). Some causes have only a possibility, so "
        "the price allows for their all coming together. Give them probabilities to lower it."
    ),
    "no_events_seen": N_(
        "The estimate for {names} is 0, so the expected basis charges nothing for it, though the data do not rule it "
        "out. Price it on the balanced basis."
    ),
    "workforce_not_covered": N_(
        "The model has a workforce, but the cover leaves it out, so the premium holds nothing for its injuries and "
        "illnesses. To insure them, include the workforce in the cover."
    ),
    "stages_not_priced": N_(
        "A year of these stages costs more than the usual year, on which the premium rests: {names}. "
        "If the term includes them, name them in the cover."
    ),
    "probability_outside_possibility": N_(
        "The probability of “{name}” ({probability}) is not between its necessity ({necessity}) "
        "and its possibility ({possibility}). Check these figures."
    ),
    "failure_fully_possible": N_(
        "The failure of “{outcome}” has possibility 1, as nothing makes its success necessary, so the figures by the "
        "possibility measure count the whole loss. Decide by the probability or its bounds, or give evidence on the "
        "failures of its preconditions."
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
        "Price it on the balanced basis."
    ),
    "aggregate_limit_bound": N_(
        "The cases are too tangled to find how they coincide, so the aggregate limit is applied to each by itself. "
        "The premium may be higher than it need be."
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
    "deviate_shape_fixed": N_(
        "The random deviates in {names} take their shape from parameters. If you change those, the estimate follows, "
        "but the spread about it stays as it was in the file."
    ),
    "law_at_mean": N_(
        "The uncertain parameters {names} are taken at their means. An outcome's own mean can be higher, "
        "above all where one parameter serves several causes. The uncertainty analysis gives it."
    ),
    "draws_clipped": N_(
        "Over 1 % of the draws for {names} were out of range, such as a probability above 1, and were moved to its "
        "end. Choose a law that keeps within the range."
    ),
    "draws_refused": N_(
        "The uncertainty analysis is left out, because some draws make the figures at {place} impossible, such as the "
        "root of a negative number. Choose laws that keep within the range."
    ),
    "prior_conflicts": N_(
        "The record of “{name}” is unlike its prior, which gives such data a chance of only {tail}. "
        "The estimate mixes the two, and may be far from both. Check that the prior fits this equipment and its unit."
    ),
    "renamed_on_import": N_("These names clashed or are not valid here, and were changed: {names}."),
    "undeclared_on_import": N_(
        "The files use these basic events but do not define them: {names}. Give each a probability before you compute."
    ),
    "event_tree_not_started": N_("No initiating event leads to these event trees, so they are left out: {names}."),
    "bare_path_left_out": N_(
        "A path to each of these sequences collects nothing, while other paths do: {names}. As in SCRAM, that path "
        "is left out. If it is meant to be certain, make it collect true or 1."
    ),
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
    "cluster_above_ceiling": N_(
        "The net premium of these contracts is more than twice the most that they can be expected to pay: {names}."
    ),
    "cluster_no_events_seen": N_(
        "These contracts cover a case whose estimate is 0, though the data do not rule it out. It enters as costing "
        "nothing, so the payouts may be understated: {names}."
    ),
    "cluster_workforce_not_covered": N_("The covers of these contracts leave out their workforce: {names}."),
    "cluster_not_yearly": N_(
        "These contracts rest on a chance on one occasion, which enters as if it were the chance in a year, so the "
        "payouts may be far too low: {names}."
    ),
    "cluster_may_recur": N_(
        "These contracts cover a failure that can come more than once a year. Only the first is counted, so the "
        "payouts are too low: {names}."
    ),
    "cluster_initiators_coincide": N_(
        "These contracts have a path that needs two frequencies at the same moment. It counts for nothing, so the "
        "payouts may be far too low: {names}."
    ),
    "cluster_illustrative_figures": N_("These contracts rest on made-up figures: {names}."),
    "cluster_log_in_doubt": N_(
        "These contracts rest on a figure that may be wrong, because nobody had answered the questions about the file "
        "of its log: {names}. Their quotes list the questions."
    ),
    "cluster_log_typed_over": N_(
        "These contracts rest on a figure that was taken from a log and then replaced, so the records no longer "
        "support it: {names}."
    ),
    "shock_ties": N_(
        "One shock names several preconditions of these contracts, so those come together more often than their "
        "models say. The forecast counts that, but their premiums do not: {names}."
    ),
    "shock_prevents": N_(
        "In these contracts a shock names a precondition that prevents harm, such as a part that works. The shock "
        "makes it hold, so it lowers their payouts when it comes: {names}. Name a precondition that does harm."
    ),
    "one_system": N_(
        "These contracts are made on one system, and are counted as separate plants that fail independently. If they "
        "insure one plant, they pay together, and the chance of ruin may be far higher: {names}."
    ),
    "plant_revisions": N_(
        "The contracts of these plants were priced on different revisions. Their payouts follow the newest: {names}."
    ),
    "plant_overstated": N_(
        "The contracts of these plants have yearly limits or different terms. The limits are added up, or left out if "
        "a contract has none, and all run for the longest term, so the payouts may be overstated: {names}."
    ),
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
    "failure_target_not_met": N_(
        "No value of “{parameter}” from {start} to {end} brings the failure of “{outcome}” down to {target}. "
        "The least that it reaches is {least}. Widen the range, or change something else."
    ),
    "target_not_met": N_(
        "No value of “{parameter}” from {start} to {end} brings “{outcome}” down to {target}. "
        "The least that it reaches is {least}. Widen the range, or change something else."
    ),
}


def notice(code: str, wording: str | None = None, /, **values: Any) -> ResultWarning:
    """A program tells warnings by `code`. `wording` names another text for the same one."""
    message = _fill(TEMPLATES[wording or code], values, "en", plain=True)
    warning: ResultWarning = {"code": code, "message": message, "values": values}
    return {**warning, "wording": wording} if wording else warning


def some_names(names: Iterable[str]) -> str:
    listed = list(names)
    more = f", … (+{len(listed) - _MAX_NAMES})" if len(listed) > _MAX_NAMES else ""
    return ", ".join(listed[:_MAX_NAMES]) + more


def describe(warning: Mapping[str, Any], translate: Translate = str, language: str = "en") -> str:
    try:
        return _fill(translate(TEMPLATES[warning.get("wording", warning["code"])]), warning["values"], language)
    except KeyError:  # stored by a release that worded it otherwise
        return str(warning["message"])


def _fill(template: str, values: Mapping[str, Any], language: str, *, plain: bool = False) -> str:
    return template.format_map(
        {
            key: show_number(value, language, plain=plain) if isinstance(value, float) else value
            for key, value in values.items()
        }
    )
