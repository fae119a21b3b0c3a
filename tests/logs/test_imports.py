import pytest
from django.apps import apps

from tests.formats.journals.files import workbook
from tests.logs.helpers import observations, read_log, send, upload
from zos_web.jobs.models import Lane
from zos_web.logs.models import UPLOAD_LIFE, Entry, Import, Log, Upload

pytestmark = pytest.mark.usefixtures("eager")
A, B, C = (1, 10, 1), (2, 20, 2), (3, 30, 3)


def counts(job):
    return job["result"]["added"], job["result"]["repeated"]


def undo(person, job):
    return person.api.post(f"/api/v1/logs/imports/{job['id']}/undo/")


def test_one_bad_row_stops_the_import_and_every_bad_row_is_listed(owner, ppe):
    job = send(owner, observations(A, (2, 5, 60), C, (4, "x", 1)), ppe)
    assert job["status"] == "failed"
    assert [(error["line"], error["detail"]) for error in job["error"]["errors"]] == [
        (3, "More events (60) than trials (5)"),
        (5, "Column “trials”: “x” is not a number"),
    ]
    assert (Entry.objects.count(), Upload.objects.count()) == (12, 0)


def test_the_same_records_saved_another_way_add_nothing(owner, ppe):
    assert counts(send(owner, "ppe-excel.csv", ppe)) == (0, 12)
    assert counts(send(owner, "ppe.ods", ppe)) == (0, 12)


def test_files_are_compared_as_multisets(owner):
    first = send(owner, observations(A, A, B))
    assert counts(first) == (3, 0)
    assert counts(send(owner, observations(A, A, A, C), first["log"])) == (2, 2)
    assert counts(send(owner, observations(A), first["log"], add_repeats=True)) == (1, 0)
    assert read_log(owner, first["log"])["estimate"]["trials"] == 90


def test_a_corrected_entry_does_not_come_back_with_its_file(owner):
    log = send(owner, observations(A))["log"]
    owner.api.put(
        f"/api/v1/logs/{log}/entries/{Entry.objects.get().id}/", {"date": "2025-06-01", "trials": 11, "events": 1}
    )
    assert counts(send(owner, observations(A), log)) == (0, 1)


def test_a_file_that_changes_a_day_is_pointed_out(owner):
    log = send(owner, observations(A, B))["log"]
    job = send(owner, observations(A, (2, 20, 3)), log, preview=True)
    assert [warning["code"] for warning in job["result"]["warnings"]] == ["same_days"]
    assert (counts(job), Entry.objects.count(), Upload.objects.count()) == ((1, 1), 2, 0)


def test_undoing_keeps_what_a_later_file_holds_too(owner):
    first = send(owner, observations(A, B))
    second = send(owner, observations(B, C), first["log"])
    assert undo(owner, first).status_code == 200
    assert read_log(owner, first["log"])["estimate"]["trials"] == 50
    assert undo(owner, first).status_code == 409
    undo(owner, second)
    assert read_log(owner, first["log"])["rows"] == 0


def test_a_file_of_another_kind_is_refused(owner):
    log = send(owner, "accident-journal.xlsx")["log"]
    assert "another kind: Plan compliance" in send(owner, "briefing-journal.xlsx", log)["error"]["detail"]


def test_the_api_takes_the_answers_to_questions(owner):
    text = "when;n;k\n03/02/2025;1,120;2"
    assert send(owner, text)["error"]["errors"][0]["pointer"] == "/kind"
    job = send(owner, text, columns=["trials=B", "events=k"], date_order="mdy", decimal="point", name="Mine")
    log = read_log(owner, job["log"])
    assert (log["name"], log["first"], log["estimate"]["trials"]) == ("Mine", "2025-03-02", 1120)


def preview(person, content, log=None):
    return person.pages.post(f"/logs/{log}/upload/" if log else "/logs/upload/", {"file": upload(content)}, follow=True)


def answer(person, page, **data):
    return person.pages.post(page.request["PATH_INFO"], {"name": "Mine", **data}, follow=True)


def test_no_name_stays_anywhere_after_an_import(owner):
    page = preview(owner, "Дата;ФИО пострадавшего\n03.02.2025;Secret\nСоставил: Secret")
    assert "Columns that are not stored" in page.text
    assert (Log.objects.count(), Upload.objects.count()) == (0, 1)
    answer(owner, page, save="", trials="400")
    assert (Log.objects.get().trials, Entry.objects.count()) == (400, 1)
    assert Upload.objects.count() == 0
    assert not [model for model in apps.get_models() if "Secret" in str(list(model._base_manager.values()))]


def test_the_user_chooses_the_sheet_and_corrects_the_mapping(owner):
    rows = [["trials", "events", "other"], [10, 1, 7]]
    page = preview(owner, workbook(first=[["value"], [1]], second=rows))
    assert "Several sheets" in page.text
    page = answer(owner, page, sheet="second")
    page = answer(owner, page, sheet="second", column_events="C", save="")
    assert "Check it, then save" in page.text
    assert Entry.objects.count() == 0
    answer(owner, page, sheet="second", column_events="C", save="")
    assert (Entry.objects.get().events, Import.objects.count()) == (7, 1)


def test_a_preview_that_is_left_or_discarded_takes_its_file_along(owner):
    preview(owner, "ppe.csv")
    owner.pages.post(f"/logs/imports/{Import.objects.get().id}/discard/")
    assert Upload.objects.count() == 0
    preview(owner, "ppe.csv")
    Import.tidy()
    assert Upload.objects.count() == 1
    Import.objects.update(created_at=Import.objects.get().created_at - UPLOAD_LIFE)
    Import.tidy()
    assert (Import.objects.count(), Upload.objects.count()) == (0, 0)


def test_a_large_file_waits_for_the_worker_and_reports_progress(owner):
    started = owner.api.post("/api/v1/logs/imports/", {"file": upload(observations(*[A] * 21_000))}, format="multipart")
    job, shares = Import.objects.get(), []
    assert (started.status_code, job.lane) == (202, Lane.LONG)
    job.compute(lambda stage, share: shares.append(share))
    assert 0 <= shares[0] < shares[1] < shares[2] < 1
    assert owner.api.post(f"{started['Location']}cancel/").json()["status"] == "cancelled"
    assert (Upload.objects.count(), Log.objects.count()) == (0, 0)


def test_a_file_over_the_limit_is_refused_before_it_is_stored(owner, monkeypatch):
    monkeypatch.setattr("zos_web.logs.imports.MAX_BYTES", 100)
    assert owner.api.post("/api/v1/logs/imports/", {"file": upload("ppe.csv")}, format="multipart").status_code == 413
    assert Upload.objects.count() == 0


def test_the_api_asks_about_a_bare_sum_and_takes_the_answer(owner):
    text = observations((1, 100, 1), (2, 110, 2), (3, 90, 3), (4, 300, 6))
    (error,) = send(owner, text)["error"]["errors"]
    assert (error["line"], error["pointer"]) == (5, "/doubtful_rows")
    assert read_log(owner, send(owner, text, doubtful_rows="skip")["log"])["estimate"]["trials"] == 300


def test_the_preview_asks_about_a_bare_sum_and_takes_the_answer(owner):
    page = preview(owner, observations((1, 100, 1), (2, 110, 2), (3, 90, 3), (4, 300, 6)))
    assert "it equals the sum of rows above it" in page.text
    assert 'name="doubtful_rows"' in page.text
    answer(owner, answer(owner, page, doubtful_rows="skip"), doubtful_rows="skip", save="")
    assert Log.objects.get().totals.trials == 300


WORKED = "Месяц;Отработано, чел.-ч;Травм\nянварь 2025;20000;1"


@pytest.mark.parametrize(
    "text",
    [
        "Месяц;Проверок;Нарушений\nфевраль 2025;40;3",
        "Месяц;Человеко-дней;Случаев\nфевраль 2025;2500;3",
        "Дата;Численность;Травм\n28.02.2025;120;3",
    ],
)
def test_trials_in_another_unit_are_not_added_to_person_hours(owner, text):
    log = send(owner, WORKED)["log"]
    assert send(owner, text, log)["error"]["errors"][0]["pointer"] == "/exposure"
    assert send(owner, observations((20, 4000, 0)), log)["result"]["added"] == 1
    assert read_log(owner, log)["estimate"]["person_years"] == 12


def test_one_more_month_of_a_headcount_takes_the_period_of_its_log(owner):
    log = send(owner, "Месяц;Численность;Травм\nянварь 2025;120;1")["log"]
    send(owner, "Дата;Численность;Травм\n28.02.2025;120;0", log)
    assert read_log(owner, log)["estimate"]["person_years"] == 20


def test_a_later_running_total_does_not_count_the_earlier_months_again(owner):
    header = "Дата;Отработано с начала года, чел.-ч;Травм с начала года\n"
    january, february = "31.01.2025;20000;1\n", "28.02.2025;40000;3\n"
    log = send(owner, header + january)["log"]
    assert "running totals" in send(owner, header + february, log)["error"]["detail"]
    assert counts(send(owner, header + january + february, log)) == (1, 1)
    assert counts(send(owner, header + "31.01.2026;20000;0", log)) == (1, 0)
    assert read_log(owner, log)["estimate"]["frequency"] == pytest.approx(3 / 30)


def test_an_incident_whose_days_lost_are_written_in_later_counts_once(owner):
    text = "Дата;Пострадавший;Дней нетрудоспособности\n01.02.2025;а;4\n01.02.2025;б;"
    log = send(owner, text, trials=100)["log"]
    assert counts(send(owner, text + "45\n03.03.2025;в;7", log)) == (1, 2)
    assert counts(send(owner, text, log)) == (0, 2)
    found = read_log(owner, log)["estimate"]
    assert (found["events"], found["days_lost"]) == (3, 56)


def test_sheets_with_and_without_dates_add_nothing_twice(owner):
    book = workbook(a=[["date", "trials", "events"], ["01.02.2025", 10, 1]], b=[["trials", "events"], [20, 2]])
    log = send(owner, book, sheet=["a", "b"])["log"]
    assert counts(send(owner, book, log, sheet=["a", "b"])) == (0, 2)


def test_groups_that_share_the_person_years_are_told_so(owner):
    job = send(owner, "Дата;Цех;Дней нетрудоспособности\n01.02.2025;А;4\n02.02.2025;Б;5", split="B", trials=100)
    assert [warning["code"] for warning in job["result"]["warnings"]] == ["trials_shared"]
