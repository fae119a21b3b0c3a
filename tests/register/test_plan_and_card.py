import io
from datetime import timedelta

import docx
import pytest
from django.utils import timezone
from openpyxl import load_workbook

from tests.register.samples import compute_all, plant, protected, rows
from tests.runs.samples import computed
from zos_web.register import card
from zos_web.systems.services import replace_document


def test_the_plan_changes_no_result(owner, work):
    run = computed(owner, work, protected())
    before, address = rows(owner), f"/register/plan/{run.system.protections.get().id}/"
    form = {"base": 1, "owner": "Chief engineer", "due": "01.06.2027", "status": "done"}
    assert "does not change the model" in owner.pages.post(address, form, follow=True).text
    model = owner.api.get(f"/api/v1/systems/{run.system_id}/model/").json()
    assert model == protected(owner="Chief engineer", due="2027-06-01", status="done")
    assert rows(owner) == before
    assert owner.api.get(f"/api/v1/runs/{run.id}/").json()["stale"] is False
    assert rows(owner, "plan/")[0]["saving"] == pytest.approx(0.015 * 5e6)
    assert owner.pages.post(address, {**form, "owner": "From an old page"}).status_code == 412

    replace_document(actor=owner.actor, system=run.system, document=protected(cost=200, status="done"))
    assert (rows(owner)[0]["stale"], rows(owner, "plan/")[0]["saving"]) == (True, None)


@pytest.mark.parametrize("cost", [1_500_000, "1 500 000", "1,5 млн", "1 500 000 RUB"])
def test_the_plan_reads_a_cost_as_the_model_does(owner, cost):
    assert owner.api.post("/api/v1/systems/", protected(cost=cost)).status_code == 201
    assert rows(owner, "plan/")[0]["cost"] == 1_500_000


def test_only_open_work_past_its_day_is_overdue(owner, work):
    today, yesterday = (str(timezone.localdate() - timedelta(days)) for days in (0, 1))
    documents = protected("done", due=yesterday, status="done"), protected("undated"), protected("today", due=today)
    compute_all(owner, work, *documents, protected("late", due=yesterday, status="in_progress"))
    found = [(row["system_name"], row["overdue"]) for row in rows(owner, "plan/")]
    assert found == [("late", True), ("today", False), ("undated", False), ("done", False)]
    assert len(rows(owner, "plan/?progress=overdue")) == 1


@pytest.mark.parametrize("plan", [{"due": "01.06.2027"}, {"due": "2027-02-30"}, {"due": "20270601"}, {"status": "x"}])
def test_a_bad_date_or_status_is_refused_at_its_place(owner, plan):
    answer = owner.api.post("/api/v1/systems/", protected(**plan))
    assert answer.status_code == 422
    assert f"/protections/Fan/{next(iter(plan))}" in answer.text


def test_the_card_holds_the_chosen_rows_and_their_plan_as_text(owner, work):
    name = "=1+1 <b>\x0b"
    compute_all(owner, work, protected(name, owner="=cmd()", due="2020-01-01"), plant("Other"))
    book = load_workbook(io.BytesIO(owner.api.get("/api/v1/register/card.xlsx?q=1%2B1").content))
    [risk], [action] = (
        [dict(zip(next(book[sheet].values), row, strict=False)) for row in list(book[sheet].values)[1:]]
        for sheet in ("Risk register", "Action plan")
    )
    assert (risk["System"][:8], risk["Estimate"], risk["Yearly loss"]) == ("=1+1 <b>", 0.02, 1e5)
    assert (action["Person responsible"], action["Overdue"]) == ("=cmd()", "yes")
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}

    file = docx.Document(io.BytesIO(owner.api.get("/api/v1/register/card.docx?language=ru&group=site").content))
    text = " ".join(paragraph.text for paragraph in file.paragraphs)
    assert text.startswith("Карта оценки рисков")
    assert "не является формой" in text
    assert [cell.text for cell in file.tables[-1].rows[1].cells][2:4] == ["=cmd()", "01.01.2020"]


def test_a_card_past_the_limit_is_refused(owner, work, monkeypatch):
    compute_all(owner, work, protected())
    monkeypatch.setitem(card.MAX_ROWS, "docx", 1)
    assert owner.api.get("/api/v1/register/card.docx").status_code == 413
