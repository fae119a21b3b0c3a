"""A run computes only the contracts whose laws are not kept, and gives what a run with nothing kept gives."""

import pytest

from tests.insurance.samples import WAIT, plant
from tests.insurance.test_shocks_and_plants import RIVER, insure, mill, new_cluster
from tests.support.results import assert_close
from zos_web.engine.budget import Budget
from zos_web.engine.cluster import compute_cluster, contracts, like_models, shared_logic, small_logic
from zos_web.insurance import forecast, kept_laws
from zos_web.insurance.models import KeptLaws

pytestmark = pytest.mark.usefixtures("eager")
SPREAD = mill(loss_law={"law": "gamma", "cv": 1})
NUMBERS = {"plain", "bounds", "spread", "often", "capped", "first", "second"}


@pytest.fixture
def year(insurer, monkeypatch):
    """A contract of each sort. `run` gives the numbers of those that it computed."""
    monkeypatch.setattr(kept_laws, "LOT", 2)
    monkeypatch.setattr(contracts, "_ATOMS", 2048)  # so that the size of so small a cluster matters
    computed, risk = set(), forecast._risk
    monkeypatch.setattr(
        forecast, "_risk", lambda group, *more: computed.update(one.number for one in group) or risk(group, *more)
    )
    often = mill()
    often["preconditions"] = {"rain": {"frequency": 0.3}, "spark": {"interval": [0.2, 0.6]}}
    often["outcomes"] = {"wet": {"formula": "rain & spark", "losses": {"property": 700}}}

    class Year:
        address = new_cluster(insurer, reserve="1000")

        def add(self, number, model, contract=(), **cover):
            return insure(insurer, self.address, {"model": model}, {"number": number, **dict(contract)}, **cover)

        def job(self):
            return insurer.api.post(f"{self.address}runs/", headers=WAIT).json()

        def run(self):
            computed.clear()
            self.result, found = self.job()["result"], set(computed)
            lots = list(KeptLaws.objects.all())
            KeptLaws.objects.all().delete()
            assert_close(self.result, self.job()["result"])
            KeptLaws.objects.all().delete()
            KeptLaws.objects.bulk_create(lots)
            return found

    year = Year()
    year.plain = year.add("plain", mill(), {"count": 40})["Location"]
    year.add("bounds", plant(), outcomes=["poisoning"], basis="possibility")
    year.add("spread", SPREAD, {"count": 3})
    year.add("often", often)
    year.add("capped", often, aggregate_limit=1000)
    for number in ("first", "second"):
        year.add(number, mill() | {"name": "Shared"}, {"plant": "North"}, sum_insured=400)
    assert year.run() == NUMBERS
    return year


def test_one_more_contract_does_not_compute_the_others(year):
    before = year.result
    assert year.run() == set()
    assert year.result == before
    year.add("new", mill(), {"count": 7})
    assert year.run() == {"new"}
    assert year.result["payouts"]["mean"] == pytest.approx(before["payouts"]["mean"] + 70)


def test_loss_laws_are_binned_again_when_the_cluster_has_doubled(year):
    for number in "789":
        year.add(number, mill())
    assert year.run() == {*"789", "spread", "often", "capped", "first", "second"}


def test_a_run_gives_the_figures_of_the_same_cluster_in_a_file(insurer, monkeypatch):
    monkeypatch.setattr(contracts, "_ATOMS", 2048)
    monkeypatch.setattr(kept_laws, "LOT", 2)
    address, lines = new_cluster(insurer, shocks=RIVER), []
    for model in (SPREAD, mill(losses={"property": 90_000}), mill(loss_law={"law": "pareto", "shape": 3})):
        insure(insurer, address, {"model": model}, {"count": 30, "premium": "10"}, sum_insured=1e5)
        lines.append({"model": model, "cover": {"sum_insured": 1e5, "outcomes": ["wet"]}, "count": 30, "premium": 10})
    file = {"format": "zos-cluster/1", "name": "Year", "confidence": 0.995, "shocks": RIVER, "contracts": lines}
    expected = compute_cluster(file)
    for _ in ("afresh", "from the kept laws"):
        found = insurer.api.post(f"{address}runs/", headers=WAIT).json()["result"]
        for key in ("payouts", "ruin_probability", "ruin_bounds", "at_ceiling"):
            assert_close(found[key], expected[key])


def test_a_law_that_the_time_limit_cut_short_is_not_kept(insurer, monkeypatch):
    insure(insurer, address := new_cluster(insurer), {"model": mill()}, outcomes=["wet", "burnt"])

    def run():
        result = insurer.api.post(f"{address}runs/", headers=WAIT).json()["result"]
        return result["payouts"]["mean"], [one["code"] for one in result["warnings"]]

    with monkeypatch.context() as slow:
        slow.setattr(small_logic, "MAX_CONTRACTS", 0)
        slow.setattr(shared_logic, "allowance", lambda budget: Budget(-60, budget.nodes))
        assert "bounds_only" in run()[1]
    assert run() == (pytest.approx(11.5), [])


@pytest.mark.parametrize(
    "change", [{"count": 41}, {"premium": "1"}, {"premium": "1", "starts_on": "2025-01-01", "ends_on": "2025-06-30"}]
)
def test_a_changed_contract_is_computed_again_with_its_lot(insurer, year, change):
    assert insurer.api.patch(year.plain, change).status_code == 200
    assert year.run() == {"plain", "bounds"}


def test_a_deleted_contract_leaves_nothing_behind(insurer, year):
    insurer.api.delete(year.plain)
    assert year.run() == {"bounds"}
    assert sum(len(lot.risks) for lot in KeptLaws.objects.all()) == 5 * len(kept_laws.digest())
    insurer.api.delete(year.address)
    assert not KeptLaws.objects.exists()


def test_a_contract_that_joins_a_plant_changes_that_plant(year):
    year.add("third", mill() | {"name": "Shared"}, {"plant": "North"})
    assert year.run() == {"capped", "first", "second", "third"}


def test_names_funds_and_claims_need_no_law_again(insurer, year):
    insurer.api.patch(year.plain, {"policyholder": "The Mill"})
    insurer.api.patch(year.address, {"reserve": "5", "confidence": 0.9, "reinsurance": {"retention": 500}})
    event = {"outcome": "wet", "occurred_on": "2025-03-14", "loss": "900"}
    assert insurer.api.post(f"{year.plain}insured-events/", event).status_code == 201
    assert year.run() == set()
    assert "plain · The Mill" in [one["name"] for one in year.result["heaviest"]]


def test_other_shocks_or_other_code_compute_everything(insurer, year, monkeypatch):
    for probability in (0.01, 0.005):
        insurer.api.patch(year.address, {"shocks": {"river": RIVER["river"] | {"probability": probability}}})
        assert year.run() == NUMBERS
        assert year.run() == set()
    monkeypatch.setattr(kept_laws, "code_digest", lambda: b"another release")
    assert year.run() == NUMBERS
    assert KeptLaws.objects.count() == 3


def test_a_shock_that_no_kept_contract_meets_is_refused(insurer, year):
    model = mill()
    model["preconditions"]["hail"] = {"probability": 0.5}
    only = year.add("hail", model)["Location"]
    insurer.api.patch(year.address, {"shocks": {"storm": {"probability": 0.1, "preconditions": ["hail"]}}})
    year.run()
    insurer.api.delete(only)
    assert "no contract has the precondition" in str(year.job()["error"])


def test_a_damaged_lot_is_computed_again(year):
    lot = KeptLaws.objects.order_by("id").first()
    packed = bytearray(lot.packed)
    packed[300] ^= 1
    KeptLaws.objects.filter(id=lot.id).update(packed=bytes(packed))
    assert year.run() == {"plain", "bounds"}


def test_stored_models_that_are_alike_are_measured_at_once(insurer, monkeypatch):
    address, lines = new_cluster(insurer), []
    for at in range(1, like_models.MIN_ALIKE + 1):
        model = mill({"interval": [at / 100, at / 50]}, losses={"property": 1000 + 100 * at})
        insure(insurer, address, {"model": model}, {"count": at, "premium": "10"})
        lines.append({"model": model, "cover": {"sum_insured": 5000, "outcomes": ["wet"]}, "count": at, "premium": 10})
    expected = compute_cluster({"format": "zos-cluster/1", "name": "Year", "confidence": 0.995, "contracts": lines})
    monkeypatch.delattr(forecast.Line, "model")
    found = insurer.api.post(f"{address}runs/", headers=WAIT).json()["result"]
    assert found["payouts"]["mean"] == pytest.approx(sum(at * at * 0.015 * (1000 + 100 * at) for at in range(1, 9)))
    for key in ("payouts", "ruin_probability", "at_ceiling"):
        assert_close(found[key], expected[key])
