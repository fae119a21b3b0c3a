import re

import pytest

from tests.conftest import PLANT
from zos_web.accounts.models import Organisation, User
from zos_web.audit.models import Record


def add(admin, username, role="expert"):
    return admin.pages.post("/people/new/", {"username": username, "role": role, "organisation": admin.organisation.pk})


def test_a_new_users_password_is_shown_once_and_works(admin):
    response = add(admin, "кочегар")
    password = re.search(r'id="secret"[^>]*>([^<]+)', response.text)[1]
    user = User.objects.get(username="кочегар")
    assert (user.check_password(password), response["Cache-Control"]) == (True, "no-store")
    assert password not in admin.pages.get(f"/people/{user.pk}/").text


@pytest.mark.parametrize(
    ("name", "cause"), [("КОЧЕГАР", "is taken"), ("two words", "letters, digits"), ("(zos)", "letters")]
)
def test_a_bad_user_name_is_refused_and_kept_in_the_form(admin, name, cause):
    add(admin, "кочегар")
    response = add(admin, name)
    assert cause in response.context["form"].errors["username"][0]
    assert f'value="{name}"' in response.text


def test_a_change_of_role_holds_at_once_and_is_recorded_with_both_roles(admin, owner):
    admin.pages.post(f"/people/{owner.user.pk}/", {"role": "admin"})
    entry = Record.objects.latest("number")
    assert [(change.before, change.after) for change in entry.changes] == [("expert", "admin")]
    assert owner.api.get("/api/v1/audit/").status_code == 200


def test_deactivating_ends_sign_ins_and_tokens_for_good_and_keeps_the_history(admin, owner):
    owner.pages.post("/account/tokens/", {"name": "second", "scope": "read"})
    admin.pages.post(f"/people/{owner.user.pk}/deactivate/")
    assert admin.pages.post("/sign-in/", {"username": "owner", "password": owner.password}).status_code == 422
    admin.pages.post(f"/people/{owner.user.pk}/reactivate/")
    assert owner.pages.get("/account/tokens/").status_code == 302
    assert owner.api.get("/api/v1/audit/").status_code == 401
    assert Record.objects.filter(username="owner", action="token.created").count() == 1


def test_an_administrator_cannot_shut_themselves_out(admin):
    assert admin.pages.post(f"/people/{admin.user.pk}/deactivate/").status_code == 422
    assert admin.pages.post(f"/people/{admin.user.pk}/", {"role": "expert"}).status_code == 422
    admin.user.refresh_from_db()
    assert (admin.user.is_active, admin.user.role) == (True, "admin")


def test_an_administrator_cannot_take_over_the_installations(admin, make_person):
    operator = make_person("operator", "admin", PLANT, is_operator=True).user
    for path in ("reset-password/", "deactivate/", ""):
        assert admin.pages.post(f"/people/{operator.pk}/{path}", {"role": "admin"}).status_code == 403
    assert admin.pages.post(f"/account/tokens/{operator.tokens.get().pk}/revoke/").status_code == 403


def test_the_installations_administrator_adds_an_organisation_and_its_first_user(operator):
    form = operator.pages.post("/organisations/", {"name": "Завод  «Заря»"}, follow=True).context["form"]
    operator.pages.post(
        "/people/new/", {"username": "x", "role": "admin", "organisation": form["organisation"].value()}
    )
    assert User.objects.get(username="x").organisation.name == "Завод «Заря»"


def test_two_organisations_cannot_share_a_name(operator):
    operator.pages.post("/organisations/", {"name": "Заря"})
    assert "already an organisation" in operator.pages.post("/organisations/", {"name": "ЗАРЯ "}).text
    assert operator.pages.post(f"/organisations/{operator.organisation.pk}/", {"name": "заря"}).status_code == 422
    assert [organisation.name for organisation in Organisation.objects.all()] == ["Operations", "Заря"]


@pytest.mark.parametrize(("form", "status"), [({}, 200), ({"revoke_tokens": "on"}, 401)])
def test_a_reset_offers_to_revoke_the_tokens(admin, owner, form, status):
    assert 'name="revoke_tokens"' in admin.pages.get(f"/people/{owner.user.pk}/").text
    admin.pages.post(f"/people/{owner.user.pk}/reset-password/", form)
    assert owner.api.get("/api/v1/systems/").status_code == status
