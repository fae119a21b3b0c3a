"""A per cent sign in a model file: a hundredth in a share, and a slip or a doubt elsewhere."""

import pytest

from zos_web.engine.analysis import compute
from zos_web.engine.cluster import compute_cluster
from zos_web.engine.problems import InputError
from zos_web.engine.validation import missing, validate, validate_stored


def plant(evidence=None, **more):
    parts = {"preconditions": {"a": evidence or {"probability": 0.1}}, "outcomes": {"y": {"formula": "a"}}}
    return {"format": "zos/1", "name": "n", **parts, **more}


def exceeding(impact):
    return plant({"exceedance": {"impact": impact, "susceptibility": {"core": 0.06, "spread": 0.01}}})


def worker(case=None, **more):
    return plant(workforce=[{"name": "n", "daily_rate": 1, "cases": [{"measure": 0.1, **(case or {})}], **more}])


PLACES = {
    "stages.s.years": lambda figure: plant(stages={"s": {"years": figure}}),
    "cover.term_years": lambda figure: plant(cover={"sum_insured": 1, "term_years": figure}),
    "workforce.0.count": lambda figure: worker(count=figure),
    "workforce.0.cases.0.days_lost": lambda figure: worker({"days_lost": figure}),
    "outcomes.y.deaths": lambda figure: plant(outcomes={"y": {"formula": "a", "deaths": figure}}),
    "preconditions.a.counts.events": lambda figure: plant({"counts": {"events": figure, "trials": 200}}),
    "preconditions.a.rate.time": lambda figure: plant({"rate": {"value": 0.1, "time": figure}}),
    "preconditions.a.frequency.years": lambda figure: plant({"frequency": {"events": 1, "years": figure}}),
    "preconditions.a.exceedance.impact.spread": lambda figure: exceeding({"core": 150, "spread": figure}),
    "parameters.t.sigma": lambda figure: plant(parameters={"t": {"law": "normal", "mean": 150, "sigma": figure}}),
}


@pytest.mark.parametrize("place", PLACES)
def test_it_is_refused_but_a_stored_model_opens_as_it_was_read(place):
    with pytest.raises(InputError, match=f"^{place}: “5 %”"):
        validate(PLACES[place]("5 %"))
    stored = validate_stored(PLACES[place]("5 %"))
    assert [problem.where() for problem in missing(stored)] == [place]
    assert dict(stored) == dict(validate(PLACES[place](0.05)))


def test_a_contracts_count_is_no_share():
    contract = {"model": plant(cover={"sum_insured": 1}), "count": "500 %"}
    with pytest.raises(InputError, match=r"contracts\.0\.count: “500 %” is in per cent"):
        compute_cluster({"format": "zos-cluster/1", "name": "n", "contracts": [contract]})


def test_a_spread_in_per_cent_is_plain_beside_a_core_in_per_cent():
    impacts = ({"core": "5 %", "spread": "2 %"}, {"core": 0.05, "spread": 0.02})
    typed, plain = (compute(validate(exceeding(impact)))["outcomes"] for impact in impacts)
    assert typed == plain
