import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from tests.insurance.samples import WAIT, plant
from zos_web.engine.cluster import compute_cluster
from zos_web.insurance.models import Contract, PortfolioFile, Quote
from zos_web.systems.services import create_system

API = "/api/v1/"
TABLE = """Портфель на 2025 год
№;Номер договора;Система;Страховая сумма, тыс. руб.;Доля расходов, %;Дата начала;Дата окончания;Число объектов
1;А-1;Цех;10 000;20;01.01.2025;31.12.2025;3
2;;цех;5 млн;;01.01.2025;30.06.2025;
3;А-3;Цех;;;;;
Итого;;;15 000
"""
pytestmark = pytest.mark.usefixtures("eager")


@pytest.fixture
def cluster(admin):
    create_system(actor=admin.actor, document=plant("Цех"))
    return admin.api.post(f"{API}clusters/", {"name": "Year"})["Location"]


def send(person, cluster, content, headers=WAIT, **options):
    file = SimpleUploadedFile("contracts", content if isinstance(content, bytes) else content.encode())
    return person.api.post(f"{cluster}imports/", {"file": file, **options}, format="multipart", headers=headers).json()


def faults(job):
    return [(one.get("line"), one["pointer"]) for one in job["error"]["errors"]]


def test_a_table_is_previewed_then_imported_once_and_its_quotes_recompute(admin, cluster):
    preview = send(admin, cluster, TABLE.encode("cp1251"), preview="true")["report"]
    assert [(one["number"], one["net"], one["gross"]) for one in preview["first_rows"]] == [
        ("А-1", "3000.00", "3750.00"),
        ("1", "250.00", "250.00"),
        ("А-3", "1000.00", "1250.00"),
    ]
    assert (preview["skipped_lines"], Contract.objects.count(), Quote.objects.count()) == ([6], 0, 0)
    keyed = WAIT | {"Idempotency-Key": "year"}
    first, again = (send(admin, cluster, TABLE, keyed) for _ in range(2))
    assert first == again
    assert first["report"]["contracts"] == [
        one["id"] for one in admin.api.get(f"{cluster}contracts/").json()["results"]
    ]
    assert faults(send(admin, cluster, TABLE)) == [(None, "/file")]
    assert (admin.api.get(cluster).json()["totals"]["net"], PortfolioFile.objects.count()) == ("4250.00", 1)
    for quote in Quote.objects.all():
        assert admin.api.post(f"{API}quotes/{quote.id}/recomputations/", headers=WAIT).json()["agrees"]
        assert admin.pages.get(quote.get_absolute_url()).status_code == 200
        assert admin.api.get(f"{API}quote-batches/{quote.batch_id}/").json()["size"] == 3


def test_a_row_that_names_a_quote_and_another_system_is_refused(admin, cluster):
    other = create_system(actor=admin.actor, document=plant("Склад"))
    quote = admin.api.post(f"{API}quotes/", {"system": str(other.id)}, headers=WAIT).json()["id"]
    rows = "".join(f"{quote},{system}\n" for system in ("склад", other.id, "", "Цех"))
    assert faults(send(admin, cluster, f"Quote,System\n{rows}")) == [(5, "/System")]


def test_every_bad_row_is_named_and_nothing_is_saved(admin, cluster):
    table = """Contract number,System,Sum insured,Start,End,Deductable
1,Цех,1000
2,Mill,1000
3,Цех,-5
4,Цех,5 EUR
5,Цех,1000,2025-02-01,2025-01-01
1,Цех,1000,,,7
7,Цех,10%
"""
    assert faults(send(admin, cluster, table)) == [
        *((1, "/Deductable"), (3, "/System"), (4, "/Sum insured"), (5, "/Sum insured"), (6, "/End")),
        *((7, "/Contract number"), (8, "/Sum insured")),
    ]
    assert (Contract.objects.count(), Quote.objects.count(), PortfolioFile.objects.count()) == (0, 0, 0)


@pytest.mark.parametrize(
    ("row", "option", "answer", "net"),
    [("Цех;1,500;;", "decimal", "point", "45.00"), ("Цех;1500;01/01/2025;01/07/2025", "date_order", "dmy", "22.50")],
)
def test_what_can_be_read_in_two_ways_is_asked(admin, cluster, row, option, answer, net):
    table = f"System;Sum insured;Start;End\n{row}"
    assert faults(send(admin, cluster, table)) == [(None, f"/{option}")]
    assert send(admin, cluster, table, **{option: answer})["report"]["net"] == net


@pytest.mark.parametrize("language", ["en", "ru"])
def test_an_export_and_the_blank_workbook_are_read(admin, cluster, language):
    send(admin, cluster, TABLE)
    headers = {"Accept-Language": language}
    other = admin.api.post(f"{API}clusters/", {"name": "Next"})["Location"]
    assert send(admin, other, admin.api.get(f"{cluster}xlsx/", headers=headers).content)["report"]["net"] == "4250.00"
    admin.pages.cookies["django_language"] = language
    book, saved = load_workbook(io.BytesIO(admin.pages.get("/clusters/contracts.xlsx").content)), io.BytesIO()
    terms = [1e7, None, 0.05, "conditional", 2e4, 2e4, 1, "expected", 0.2, 0.1, "poisoning", "no", "RUB"]
    book.active.append(["B-1", "Mill", 2, None, None, None, "North", "Цех", 1, None, *terms])
    book.save(saved)
    assert send(admin, other, saved.getvalue())["report"]["gross"] == "275.00"


@pytest.mark.parametrize("language", ["en", "ru"])
def test_an_export_keeps_the_contracts_of_one_plant_together(admin, cluster, language):
    send(admin, cluster, "System,Insured plant,Sum insured\nЦех,=Север,5000\nЦех,=Север,3000\nЦех,007,1000")
    other = admin.api.post(f"{API}clusters/", {"name": "Next"})["Location"]
    send(admin, other, admin.api.get(f"{cluster}xlsx/", headers={"Accept-Language": language}).content)
    plants = [one["plant"] for one in admin.api.get(f"{other}contracts/").json()["results"]]
    assert plants == ["=Север", "=Север", "007"]
    spread = admin.api.post(f"{other}runs/", headers=WAIT).json()["result"]["payouts"]["std"]
    assert spread**2 == pytest.approx((0.01 * 0.99 + 1e-5 * (1 - 1e-5)) * (8000**2 + 1000**2))


def test_a_cluster_file_gives_what_the_command_gives(admin, cluster):
    cover = {"sum_insured": 2e4, "basis": "expected"}
    file = {
        "format": "zos-cluster/1",
        "name": "Year",
        "reserve": 5000,
        "confidence": 0.9,
        "shocks": {"leak": {"probability": 0.01, "preconditions": ["c"]}},
        "reinsurance": {"retention": 1e5, "premium": 10},
        "contracts": [{"model": plant(), "count": 30}, {"model": plant("Other"), "cover": cover, "premium": 99.5}],
    }
    bad = [{"model": plant(), "count": 0}, {"model": {}}, {"model": plant(cover=None)}]
    pointers = [pointer for _, pointer in faults(send(admin, cluster, json.dumps(file | {"contracts": bad})))]
    assert {pointer.split("/")[2] for pointer in pointers} == {"0", "1", "2"}
    admin.api.patch(cluster, {"confidence": 0.99})
    report = send(admin, cluster, json.dumps(file))["report"]
    assert (report["settings_taken"], report["settings_kept"]) == (["reinsurance", "reserve", "shocks"], ["confidence"])
    result, wanted = (
        admin.api.post(f"{cluster}runs/", headers=WAIT).json()["result"],
        compute_cluster(file | {"confidence": 0.99}),
    )
    for key in ("premiums", "ruin_probability", "shortfall", "at_ceiling"):
        assert result[key] == pytest.approx(wanted[key])
    assert result["reinsurance"]["expected"] == pytest.approx(wanted["reinsurance"]["expected"])
