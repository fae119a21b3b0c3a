from tests.logs.helpers import MODEL, upload
from zos_web.systems.services import set_evidence


def send_table(person, system, content, **options):
    address = f"/api/v1/systems/{system.id}/precondition-table/"
    answer = person.api.post(address, {"file": upload(content), **options}, format="multipart")
    system.refresh_from_db()
    return answer


def test_an_export_imports_as_no_change(owner, system):
    exported = owner.api.get(f"/api/v1/systems/{system.id}/precondition-table/").content
    assert send_table(owner, system, exported).json()["unchanged"] == 2
    assert system.head.number == 1


def test_two_hundred_figures_make_one_revision(owner, system):
    text = "Имя;Вероятность\nno_ppe;3 %\n" + "".join(f"x{n};0,{n:03}\n" for n in range(200))
    assert len(send_table(owner, system, text, preview=True).json()["added"]) == 200
    assert system.head.number == 1
    send_table(owner, system, text)
    preconditions = system.head.document["preconditions"]
    assert (system.head.number, preconditions["x199"], preconditions["no_ppe"]["probability"]) == (
        2,
        {"probability": 0.199},
        0.03,
    )
    assert preconditions["dust"] == MODEL["preconditions"]["dust"]


def test_what_the_model_refuses_is_named_by_line_and_column(owner, system):
    errors = send_table(owner, system, "name;probability\nno_ppe;1,5\ndust;0,5\nnew;-1").json()["errors"]
    assert [(error["line"], error["detail"].partition(":")[0]) for error in errors] == [
        (2, "Column “Probability”"),
        (4, "Column “Probability”"),
    ]
    assert system.head.number == 1


def test_a_table_says_which_links_it_breaks(owner, system, ppe):
    owner.api.post(f"/api/v1/logs/{ppe}/links/", {"system": str(system.id), "precondition": "no_ppe"})
    assert send_table(owner, system, "name;probability\nno_ppe;0,1").json()["unlinked"] == ["no_ppe"]
    assert "source" not in system.head.document["preconditions"]["no_ppe"]


def test_the_page_previews_and_does_not_save_over_a_later_edit(owner, system):
    address = f"/systems/{system.id}/precondition-table/"

    def preview():
        return {
            "changes": owner.pages.post(address, {"file": upload("name;probability\nno_ppe;0,25")}).context["signed"]
        }

    early = preview()
    set_evidence(actor=owner.actor, system=system, evidence={"no_ppe": {"probability": 0.1}})
    assert "changed while you were editing" in owner.pages.post(f"{address}save/", early, follow=True).text
    owner.pages.post(f"{address}save/", preview())
    assert system.preconditions.get(name="no_ppe").record["probability"] == 0.25
