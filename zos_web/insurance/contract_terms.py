"""What a contract must satisfy, whether it is typed, sent or imported."""

from dataclasses import replace
from datetime import date

from zos_web.engine.cluster.schema import MIXED_CURRENCIES, require_clusterable
from zos_web.engine.losses.premium import gross_of
from zos_web.engine.problems import InputError, refuse
from zos_web.i18n import N_
from zos_web.insurance import money
from zos_web.insurance.models import Cluster, Contract, Quote
from zos_web.jobs.models import Status
from zos_web.presentation.units import is_yearly
from zos_web.web.errors import Conflict

NOT_PRICED = N_("this quote has no premium: it is still being computed, or it failed")
NUMBER_TAKEN = N_("the cluster already has a contract “{number}”")
MAX_ON_PLANT = 50
DAYS_A_YEAR = 365.25
_SLACK = 4  # days, since months differ in length
_EARLIEST, _LATEST = date(1930, 1, 1), date(2199, 12, 31)


def check_quote(quote: Quote, cluster: Cluster) -> None:
    if quote.status != Status.DONE:
        raise Conflict.of(NOT_PRICED, "quote")
    if quote.currency != cluster.currency:
        raise refuse(MIXED_CURRENCIES, "quote", currency=quote.currency, expected=cluster.currency)
    if misread := quote.misread:
        template = N_("an earlier version misread “{text}” ({where}) when it priced this quote. Ask for a new one")
        raise refuse(template, "quote", text=misread[0].values["text"], where=misread[0].where())
    try:
        require_clusterable(quote.terms)
    except InputError as error:
        raise InputError(replace(problem, place=("quote",)) for problem in error.problems) from None


def settle(contract: Contract) -> None:
    """Checks its premium and its dates, and fills in what follows from them."""
    quote, contract.gross_premium = contract.quote, None
    if contract.premium is not None:
        contract.premium = money.given(contract.premium, "premium", currency=quote.currency)
        contract.gross_premium = money.rounded(gross_of(quote.terms, float(contract.premium)), "premium")
    contract.term_years = _own_term(contract)
    if not contract.starts_on and contract.years > 1 and contract.aggregate_limit is not None:
        raise refuse(N_("the yearly limit starts afresh each year, so this contract needs its dates"), "starts_on")


def check_plant(contract: Contract, systems: list[str]) -> None:
    """`systems` are those of its plant's other contracts."""
    if contract.plant and len(systems) >= MAX_ON_PLANT:
        raise refuse(N_("one plant can have at most {limit} contracts"), "plant", limit=MAX_ON_PLANT)
    if contract.plant and any(system != contract.system for system in systems):
        template = N_("the plant “{plant}” has a contract on another system. One plant has one system")
        raise refuse(template, "plant", plant=contract.plant)


def years_between(start: date, end: date) -> float:
    """A length within a few days of whole months is those months."""
    days = (end - start).days + 1
    months = round(12 * days / DAYS_A_YEAR)
    return months / 12 if months and abs(days - months * DAYS_A_YEAR / 12) <= _SLACK else days / DAYS_A_YEAR


def require_plausible(day: date, place: str) -> None:
    if not _EARLIEST <= day <= _LATEST:
        raise refuse(N_("the year {year} cannot be meant. Write all four of its digits"), place, year=day.year)


def _own_term(contract: Contract) -> float | None:
    start, end, quoted = contract.starts_on, contract.ends_on, contract.quote.terms.term_years
    if not start and not end:
        return None
    if not start or not end:
        raise refuse(N_("give both the first and the last day, or neither"), "ends_on" if start else "starts_on")
    require_plausible(start, "starts_on")
    require_plausible(end, "ends_on")
    if end < start:
        raise refuse(N_("the contract cannot end before it starts"), "ends_on")
    days = (end - start).days + 1
    # A quote for one occasion says nothing of days.
    if abs(days - quoted * DAYS_A_YEAR) <= _SLACK or not is_yearly(contract.quote.period):
        return None
    if contract.premium is None:
        template = N_(
            "the days between these dates are {days}, but the quote prices {quoted}. "
            "Get a quote for this term, or give an agreed premium"
        )
        raise refuse(template, "ends_on", days=days, quoted=round(quoted * DAYS_A_YEAR))
    return years_between(start, end)
