import pytest

from zos_web.engine.cluster.result import compute_cluster
from zos_web.engine.problems import InputError
from zos_web.engine.syntax.money import as_written, parse_money
from zos_web.engine.syntax.numbers import parse_number, show_money
from zos_web.engine.validation import validate, validate_options, with_cover


def plant(loss=1, probability=0.1, **keys):
    outcomes = {"y": {"formula": "a", "losses": {"property": loss}}}
    return {
        "format": "zos/1",
        "name": "P",
        "preconditions": {"a": {"probability": probability}},
        "outcomes": outcomes,
    } | keys


def places(call, *arguments):
    with pytest.raises(InputError) as caught:
        call(*arguments)
    return [problem.pointer for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("text", "value", "currency"),
    [
        ("1,5 млн", 1_500_000, None),
        ("2 тыс. руб.", 2000, "RUB"),
        ("2 BLN", 2_000_000_000, None),
        ("3 MIO EUR", 3_000_000, "EUR"),
        ("1.5 million", 1_500_000, None),
        ("1\u00a0250,50\u00a0₽", 1250.5, "RUB"),
        ("1,1 МЛРД рублей", 1_100_000_000, "RUB"),
        ("$1,250.50", 1250.5, "USD"),
        ("20,000,000", 20_000_000, None),
        ("500 CHF", 500, "CHF"),
    ],
)
def test_a_sum_is_read_alike_on_a_page_and_in_a_file(text, value, currency):
    for language in ("ru", "en", None):
        amount = parse_money(text, language)
        assert (amount, amount.currency) == (value, currency)
    for given in (text, as_written(amount)):
        model = validate(plant(given, cover={"sum_insured": given, "currency": currency or "RUB"}))
        assert model.cover.sum_insured == model.outcomes["y"].losses["property"] == value


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("value", [999, 20_000, 1250.5, 20_000_000, 1_234_567.89])
def test_a_printed_sum_is_read_back(value, language):
    assert float(parse_money(show_money(value, language), language)) == value


@pytest.mark.parametrize("text", ["20,000", "1,500 млн", "5 m", "$5 руб.", "млн", "1 млн млн", "1,00,000", "1,5,5 млн"])
def test_a_doubtful_sum_is_refused(text):
    assert places(validate, plant(cover={"sum_insured": text})) == ["/cover/sum_insured"]


def test_only_money_takes_a_currency():
    assert parse_number("20,000,000", "en") == 20_000_000
    assert places(validate, plant(probability="0,5 руб.")) == ["/preconditions/a/probability"]
    assert places(validate, plant(cover={"sum_insured": 1, "term_years": "2 ₽"})) == ["/cover/term_years"]


def test_a_currency_is_held_against_any_cover():
    loss, dollars = "/outcomes/y/losses/property", {"sum_insured": "$5", "currency": "USD"}
    assert places(validate, plant(cover={"sum_insured": "$5"})) == ["/cover/sum_insured"]
    assert places(validate, plant("5 руб.", cover=dollars)) == [loss]
    assert places(with_cover, validate(plant("5 руб.")), dollars) == [loss]
    assert places(validate, plant("5 руб.", minimum_wage="$5")) == ["/minimum_wage"]
    assert with_cover(validate(plant(cover={"sum_insured": "5 ₽"})), dollars).cover.sum_insured == 5
    assert places(validate_options, {"budget": "5 ₽"}, validate(plant(cover=dollars))) == ["/budget"]
    cluster = {"format": "zos-cluster/1", "name": "C", "reserve": "5 ₽", "contracts": [{"model": plant(cover=dollars)}]}
    assert places(compute_cluster, cluster) == ["/reserve"]
