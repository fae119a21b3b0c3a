import pytest

from tests.runs.samples import computed, ladder, model_of, store
from zos_web.presentation.formatting import change
from zos_web.systems.services import create_system, replace_document


def compared(person, *revisions):
    answer = person.pages.get("/compare/", dict(zip("abcd", (one.id for one in revisions), strict=False)))
    assert answer.status_code == 200
    rows = {(group.title, row.label): row for group in answer.context["groups"] for row in group.rows}
    return rows, answer.content.decode()


def head_of(person, document):
    return create_system(actor=person.actor, document=document).head


def test_two_revisions_show_their_figures_and_what_changed(owner):
    first = head_of(owner, store())
    second = replace_document(actor=owner.actor, system=first.system, document=store(parameters={"q": 0.001}))
    rows, page = compared(owner, first, second)
    assert rows["Fire", "Probability for a year"][1:] == (["4.45·10⁻⁴", "4.45·10⁻⁵"], "10 times lower", "ok")
    assert rows["Insurance", "Net premium"].cells == ["445 RUB", "44.50 RUB"]
    assert "0.001</ins>" in page
    assert [side.revision for side in owner.pages.get(f"/compare/?system={first.system_id}").context["sides"]] == [
        first,
        second,
    ]


def test_what_changed_is_in_the_words_of_the_forms(owner):
    first = head_of(owner, store())
    second = replace_document(actor=owner.actor, system=first.system, document=store(describes="success"))
    assert "<ins>Success: what should hold</ins>" in compared(owner, first, second)[1]


def test_the_list_of_revisions_sends_their_numbers(owner):
    first = head_of(owner, store())
    for q in (0.1, 0.2):
        last = replace_document(actor=owner.actor, system=first.system, document=store(parameters={"q": q}))
    answer = owner.pages.get("/compare/", {"system": first.system_id, "revision": [3, 1]})
    assert [side.revision for side in answer.context["sides"]] == [first, last]
    assert owner.pages.get("/compare/", {"system": first.system_id, "revision": [1, 9]}).status_code == 404


def test_a_what_if_does_not_stand_for_its_revision(owner, work):
    run = computed(owner, work, store(), {"set": {"q": 0.5}})
    rows, _ = compared(owner, run.revision, head_of(owner, store()))
    assert rows["Fire", "Probability for a year"].cells == ["4.45·10⁻⁴"] * 2


def test_success_is_compared_with_failure_by_the_harm(owner):
    failure = head_of(owner, model_of({"x": {"probability": 0.02}}, "x"))
    success = head_of(owner, model_of({"x": {"probability": 0.99}}, "x", describes="success"))
    assert compared(owner, failure, success)[0]["y / Failure of “y”", "Probability for a year"].cells == [
        "0.02",
        "0.01",
    ]


def test_sums_in_different_currencies_get_no_ratio(owner):
    dollars = store(parameters={"q": 0.5}, cover={"sum_insured": 1e6, "currency": "USD"})
    assert compared(owner, head_of(owner, store()), head_of(owner, dollars))[0]["Insurance", "Net premium"].change == ""


def test_a_draft_and_a_large_model_without_a_run_say_why_they_have_no_figures(owner):
    rows, page = compared(owner, *(head_of(owner, one) for one in (store(), model_of({"x": {}}, "x"), ladder(600))))
    assert rows["Fire", "Probability for a year"].cells == ["4.45·10⁻⁴", "—", "—"]
    assert "incomplete draft" in page
    assert "has no finished run" in page


def test_another_organisations_revisions_are_neither_offered_nor_shown(owner, outsider):
    theirs, mine = head_of(outsider, store(name="Theirs")), head_of(owner, store())
    assert "Theirs" not in compared(owner)[1]
    assert owner.pages.get("/compare/", {"a": mine.id, "b": theirs.id}).status_code == 404
    assert owner.pages.get("/compare/", {"a": "nonsense"}).status_code == 404


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([1, 1], ("", "")),
        ([0, 0], ("", "")),
        ([None, 1], ("", "")),
        ([1, 1.25], ("+25\u00a0%", "bad")),
        ([1, 0.75], ("−25\u00a0%", "ok")),
        ([1e-9, 1e-6], ("1,000 times higher", "bad")),
        ([0, 1], ("higher", "bad")),
        ([1, 0], ("lower", "ok")),
    ],
)
def test_a_change_reads_as_a_share_or_a_factor(values, shown):
    assert change(values) == shown


def test_premiums_for_different_terms_have_no_ratio(owner):
    longer = store()
    longer["cover"]["term_years"] = 3
    rows, _ = compared(owner, head_of(owner, store()), head_of(owner, longer))
    assert rows["Insurance", "Term, years"].cells == ["1", "3"]
    assert rows["Insurance", "Net premium"][1:3] == (["445 RUB", "1,335 RUB"], "")
    assert rows["Insurance", "Net rate"].change == ""
