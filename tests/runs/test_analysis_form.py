import pytest

from tests.runs.samples import FIRE, ladder, store
from zos_web.engine.model.options import Options
from zos_web.runs.models import Run
from zos_web.systems.services import create_system

EVERYTHING = {
    "extras": ["paths", "simulation"],
    "changes": "dust = 5 %",
    "exclude": ["gas"],
    "certain": [],
    "events": ["fuel"],
    "set_0": "0,02",
    "budget": "1 000",
    **{"sweep_parameter": "q", "sweep_from": "1e-3", "sweep_to": "0.1", "sweep_points": "3", "sweep_scale": "log"},
    **{"inverse_parameter": "q", "inverse_outcome": "fire", "inverse_measure": "probability", "inverse_target": "1e-4"},
    **{"inverse_from": "0", "inverse_to": "1"},
    **{"top": "1", "trials": "1000", "seed": "0", "time_limit": "30", "node_limit": "100000"},
}


@pytest.fixture
def url(owner):
    return f"/systems/{create_system(actor=owner.actor, document=store()).id}/runs/new/"


def test_the_form_reaches_every_option(owner, url, work):
    result_url = owner.pages.post(url, EVERYTHING).url
    work()
    run = Run.objects.get()
    assert {*run.options, "certain"} == {field.alias or name for name, field in Options.model_fields.items()}
    assert run.result["outcomes"]["fire"]["probability"] == pytest.approx(0.02 * 0.05)
    assert run.result["outcomes"]["fire"]["simulation"]["seed"] == 0
    assert run.result["sweep"]["outcomes"]["fire"]["probability"] == pytest.approx([5e-5, 5e-4, 5e-3])
    page = owner.pages.get(result_url).content.decode()
    assert "The target is met while “q” is at most 0.002." in page
    assert "“Fuel” happens about once in 20 years." in page


def test_the_form_opens_with_an_earlier_runs_options(owner, url):
    owner.pages.post(url, EVERYTHING)
    first = Run.objects.get()
    form = owner.pages.get(f"{url}?like={first.id}").context["form"]
    owner.pages.post(url, {field.name: field.value() for field in form if field.value() is not None})
    assert [run.options for run in Run.objects.all()] == [first.options] * 2


def test_an_empty_form_is_a_plain_run(owner, url, work):
    owner.pages.post(url, {"sweep_scale": "linear", "inverse_outcome": "fire", "inverse_measure": "probability"})
    work()
    assert Run.objects.get().result["outcomes"]["fire"]["probability"] == pytest.approx(FIRE)


@pytest.mark.parametrize(
    ("typed", "field", "said"),
    [
        ({"set_0": "3"}, "set_0", "For 3 %, write 0.03"),
        ({"changes": "dust = 3"}, "changes", "For 3 %, write 0.03"),
        ({"changes": "dast = 0.1"}, "changes", "dust"),
        ({"changes": "dust 0.1"}, "changes", "name = number"),
        ({"changes": "q = 0.1", "set_0": "0.2"}, "changes", "set twice"),
        ({"exclude": ["gas"], "certain": ["gas"]}, "certain", "both excluded and certain"),
        ({"sweep_from": "0", "sweep_to": "1"}, "sweep_parameter", "needs this value"),
        ({"sweep_parameter": "q", "sweep_from": "1", "sweep_to": "0"}, "sweep_from", "above the upper end"),
        ({"time_limit": "1e9"}, "time_limit", "at most 600 seconds"),
        ({"trials": "5"}, "trials", "100"),
    ],
)
def test_a_fault_is_shown_at_its_field_beside_what_was_typed(owner, url, typed, field, said):
    answer = owner.pages.post(url, typed)
    form = answer.context["form"]
    assert answer.status_code == 422
    assert said in form.errors[field][0]
    assert {key: form[key].value() for key in typed} == typed
    assert not Run.objects.exists()


def test_in_a_large_model_names_are_typed(owner):
    system = create_system(actor=owner.actor, document=ladder(30))
    owner.pages.post(f"/systems/{system.id}/runs/new/", {"events": "a3, b7 a9"})
    assert Run.objects.get().options["events"] == ["a3", "b7", "a9"]


def test_a_frequency_is_set_and_sought_as_a_frequency(owner, work):
    document = {
        "format": "zos/1",
        "name": "Pump",
        "parameters": {"q": 0.1},
        "preconditions": {"fails": {"frequency": 8}, "spare": {"probability": "q"}},
        "outcomes": {"stop": {"formula": "fails & spare"}},
    }
    url = f"/systems/{create_system(actor=owner.actor, document=document).id}/runs/new/"
    first_measure = owner.pages.get(url).context["form"].fields["inverse_measure"].choices[0][0]
    task = {"parameter": "q", "outcome": "stop", "measure": first_measure, "target": "5", "from": "0", "to": "1"}
    owner.pages.post(url, {"changes": "fails = 20", **{f"inverse_{key}": value for key, value in task.items()}})
    work()
    run = Run.objects.get()
    assert (run.result["outcomes"]["stop"]["frequency"], run.result["inverse"]["value"]) == pytest.approx((2, 0.25))
    assert owner.pages.get(f"{url}?like={run.id}").context["form"]["changes"].value() == "fails = 20"
    assert list(owner.pages.post(url, {"changes": "fails = 20 %"}).context["form"].errors) == ["changes"]
