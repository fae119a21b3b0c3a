"""Results that an earlier release stored, with the keys that came later. Their figures stay as they were computed."""

from typing import Any, cast

from zos_web.engine.losses.risk import times_norm
from zos_web.engine.results import Premium, RunResult


def completed(stored: Any) -> RunResult:
    """Before initiators, the frequency of a harmful event was its probability."""
    premium_is_whole = "premium" not in stored or "follows" in stored["premium"]
    if premium_is_whole and all("frequency" in one for one in stored["outcomes"].values()):
        return cast(RunResult, stored)
    success = stored["describes"] == "success"
    result = {**stored, "outcomes": {name: _outcome(one, success) for name, one in stored["outcomes"].items()}}
    if "premium" in stored:
        result["premium"] = completed_premium(stored["premium"])
    return cast(RunResult, result)


def completed_premium(stored: Any) -> Premium:
    """It has no balanced price."""
    return cast(Premium, {"follows": stored["basis"], **stored})


def _outcome(stored: dict[str, Any], success: bool) -> dict[str, Any]:
    harm, norm = stored["opposite"] if success else stored, stored["norm"]
    chance = harm["probability"]
    later = {
        "frequency": chance,
        "frequency_bounds": harm["bounds"],
        "yearly": True,
        "times_norm": times_norm(chance, norm),
    }
    return {**later, "initiators": [], **stored}
