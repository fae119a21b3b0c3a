import math

import pytest
from scipy import stats

from zos_web.engine.evidence.log_estimates import add_up, estimate, exceedances, is_much_higher
from zos_web.engine.problems import InputError


def estimated(kind, *figures, trials=None):
    return estimate(kind, add_up(kind, [(None, *entry) for entry in figures]), trials)


def test_no_failures_still_give_an_upper_bound():
    assert estimated("failures", (1000, 0))["bounds"] == pytest.approx([0, -math.log(0.025) / 1000])


def test_no_incidents_still_give_an_upper_bound():
    assert estimated("incidents", trials=412.5)["bounds"] == pytest.approx([0, 1 - 0.025 ** (1 / 412.5)])


def test_a_small_spread_round_a_large_mean_keeps_its_digits():
    assert estimated("measurements", (1e9 + 1,), (1e9 + 2,), (1e9 + 3,)) == {"core": 1e9 + 2, "spread": 3}


def test_planned_entries_and_single_briefings_add_up():
    result = estimated("compliance", (40, 38), (None, 1), (None, 1), trials=5)
    assert (result["events"], result["trials"]) == (5, 45)


@pytest.mark.parametrize(
    ("kind", "figures", "trials", "words"),
    [
        ("observations", [], None, "no entries"),
        ("observations", [(0, 0)], None, "no trials"),
        ("failures", [(0, 0)], None, "no operating hours"),
        ("measurements", [(1,)], None, "at least two"),
        ("incidents", [(3,)], None, "person-years"),
        ("failures", [(None, 1)], None, "operating hours"),
        ("compliance", [(None, 1)], None, "planned"),
        ("compliance", [(None, 3)], 2, "More briefings"),
        ("compliance", [(None, 1)], 2.5, "whole number"),
    ],
)
def test_entries_that_give_no_estimate_say_why(kind, figures, trials, words):
    with pytest.raises(InputError, match=words):
        estimated(kind, *figures, trials=trials)


def test_more_incidents_than_person_years_give_a_frequency_and_no_probability():
    result = estimated("incidents", (5, 8, 1), (3, None, None), trials=6)
    assert (result["frequency"], result["probability"], result["deaths"]) == (1.5, None, 1)
    assert result["frequency_bounds"] == pytest.approx([stats.chi2.ppf(0.025, 18) / 12, stats.chi2.ppf(0.975, 20) / 12])


def test_a_lognormal_fit_and_its_exceedance():
    result = estimated("measurements", (1,), (math.e,), (math.e**2,))
    assert result["lognormal"] == pytest.approx({"median": math.e, "sigma": 1})
    chances = exceedances(result, 20)
    assert chances["lognormal"] == pytest.approx(stats.lognorm(1, scale=math.e).sf(20))
    assert chances["normal"] == pytest.approx(stats.norm(result["core"], result["spread"] / 3).sf(20))
    assert is_much_higher(chances)
    assert not is_much_higher(exceedances(result, 4))
    assert "lognormal" not in estimated("measurements", (0,), (1,), (2,))
