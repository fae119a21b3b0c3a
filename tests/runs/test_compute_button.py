import pytest

from tests.runs.samples import store
from zos_web import library
from zos_web.runs.models import Run
from zos_web.systems.services import create_system


def pressed(person, work, document):
    system = create_system(actor=person.actor, document=document)
    person.pages.post(f"/systems/{system.id}/runs/start/")
    work()
    return Run.objects.get(system=system)


def test_the_fuzzy_result_is_only_offered_unless_a_fuzzy_number_was_given(owner, work):
    document = store()
    run = pressed(owner, work, document)
    assert "fuzzy" not in run.result["outcomes"]["fire"]
    assert b'name="add" value="fuzzy"' in owner.pages.get(run.get_absolute_url()).content
    document["preconditions"]["dust"] = {"fuzzy": {"mode": 0.025}}
    assert pressed(owner, work, document).result["outcomes"]["fire"]["fuzzy"]["mode"] == pytest.approx(4.45e-4)


@pytest.mark.parametrize("language", ["ru", "en"])
def test_the_boiler_room_opens_with_its_sweep_over_time(owner, work, language):
    run = pressed(owner, work, library.load("boiler-room", language))
    assert run.result["sweep"]["values"][::30] == [0, 150, 300]
    assert not run.what_if


def test_a_model_that_only_has_its_name_gets_no_sweep(owner, work):
    run = pressed(owner, work, store(name=library.entry("boiler-room", "en").title))
    assert run.status == "done"
    assert "sweep" not in run.result
