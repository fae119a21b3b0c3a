from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from tests.support.people import ENGLISH
from zos_web.accounts.services import users
from zos_web.audit.models import Record


def sign_in(name, password, address="127.0.0.1", **more):
    client = Client(headers=ENGLISH, REMOTE_ADDR=address)
    return client.post("/sign-in/", {"username": name, "password": password, **more})


def last_record():
    return Record.objects.latest("number")


def test_a_name_is_taken_in_any_letter_case(make_person):
    person = make_person("Эксперт", "expert", "Plant")
    assert sign_in(" эКСПЕРТ", person.password).status_code == 302
    assert (last_record().action, last_record().username) == ("user.signed_in", "Эксперт")


@pytest.mark.parametrize(("following", "expected"), [("/audit/?a=1", "/audit/?a=1"), ("https://example.org/", "/")])
def test_signing_in_leads_on_only_within_the_site(owner, following, expected):
    assert sign_in("owner", owner.password, next=following)["Location"] == expected


def test_a_wrong_password_is_recorded_for_the_users_organisation_without_the_password(owner):
    response = sign_in("owner", "wrong-password")
    assert (response.status_code, "user name or password is wrong" in response.text) == (422, True)
    entry = last_record()
    assert (entry.action, entry.organisation_id) == ("user.sign_in_failed", owner.organisation.pk)
    assert "wrong-password" not in repr(vars(entry)) + repr(list(AccessAttempt.objects.values()))


@pytest.mark.parametrize("name", ["a-password-by-mistake", "nul\0", "x" * 5000, ""])
def test_an_unknown_name_is_recorded_without_the_name(db, name):
    assert sign_in(name, "x").status_code == 422
    assert (last_record().action, last_record().username) == ("user.sign_in_failed", "")


def lock_out():
    return [sign_in(name, "wrong").status_code for name in ("owner", "Owner", "OWNER", "owneR", "owner")]


def test_five_wrong_passwords_lock_the_name_out_at_that_address(owner, colleague):
    assert lock_out() == [422, 422, 422, 422, 429]
    refused = sign_in("owner", owner.password)
    assert (refused.status_code, refused["Retry-After"]) == (429, "900")
    assert last_record().after_value == {"locked": True}
    assert sign_in("colleague", colleague.password).status_code == 302
    assert sign_in("owner", owner.password, address="127.0.0.2").status_code == 302


def test_a_lockout_ends_with_time(owner):
    lock_out()
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in("owner", owner.password).status_code == 302


def test_a_reset_lifts_a_lockout_and_ends_the_old_sign_ins(owner, admin):
    assert owner.pages.get("/account/tokens/").status_code == 200
    lock_out()
    assert sign_in("owner", users.reset_password(actor=admin.actor, user=owner.user)).status_code == 302
    assert owner.pages.get("/account/tokens/").status_code == 302


def test_an_address_that_guesses_at_many_names_is_slowed_down(db, settings, one_minute):
    settings.ZOS_GUESS_RATE = 3
    answers = [sign_in(f"name{n}", "wrong") for n in range(4)]
    assert [answer.status_code for answer in answers] == [422, 422, 422, 429]
    assert answers[-1]["Retry-After"] == "60"


def test_changing_the_password_keeps_this_sign_in_and_ends_the_others(owner):
    elsewhere = sign_in("owner", owner.password).client
    form = {"old_password": owner.password, "new_password": "котёл и насос", "repeated": "котёл и насос"}
    assert "The password is changed" in owner.pages.post("/account/password/", form, follow=True).text
    assert elsewhere.get("/account/tokens/").status_code == 302
    assert sign_in("owner", "котёл и насос").status_code == 302


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"old_password": "wrong"}, "old_password"),
        ({"new_password": "1234567890", "repeated": "1234567890"}, "new_password"),
        ({"repeated": "another"}, "repeated"),
    ],
)
def test_a_bad_password_change_is_refused_at_its_field(owner, change, field):
    form = {"old_password": owner.password, "new_password": "a long new one", "repeated": "a long new one", **change}
    assert list(owner.pages.post("/account/password/", form).context["form"].errors) == [field]
    assert sign_in("owner", owner.password).status_code == 302


def test_a_part_of_a_page_that_finds_the_sign_in_ended_reloads_the_page(client, db):
    assert client.get("/people/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"
