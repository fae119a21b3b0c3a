import re
from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.people import api_client
from zos_web.accounts.models import Token

ROUTE = "/api/v1/audit/"


def test_a_token_is_shown_once_and_stored_only_as_a_hash(admin):
    page = admin.pages.post("/account/tokens/", {"name": "Бухгалтерия", "scope": "read", "days": 30})
    secret = re.search(r"zos_[\w-]{43}", page.text)[0]
    assert secret not in admin.pages.get("/account/tokens/").text + repr(list(Token.objects.values()))
    assert api_client(secret).get(ROUTE).status_code == 200
    token = Token.objects.get(name="Бухгалтерия")
    assert round((token.expires_at - token.last_used_at) / timedelta(days=1)) == 30


@pytest.mark.parametrize("field", ["expires_at", "revoked_at"])
def test_an_expired_or_revoked_token_is_refused(admin, field):
    admin.user.tokens.update(**{field: timezone.now()})
    response = admin.api.get(ROUTE)
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer zos_x", "Basic YTpi", "Bearer é"])
def test_a_bad_authorization_is_a_401(client, db, header):
    assert client.get(ROUTE, headers={"Authorization": header}).json()["status"] == 401


def test_a_sign_in_is_no_way_into_the_api(admin):
    assert admin.pages.get(ROUTE).status_code == 401


def test_a_colleague_cannot_revoke_a_token_but_an_administrator_can(owner, colleague, admin):
    path = f"/account/tokens/{owner.user.tokens.get().pk}/revoke/"
    assert [colleague.pages.post(path).status_code, admin.pages.post(path).status_code] == [404, 302]
    assert owner.api.get(ROUTE).status_code == 401


def test_the_rate_limit_is_for_each_user_and_says_when_to_come_back(admin, owner, settings, one_minute):
    settings.ZOS_API_RATE = 2
    answers = [admin.api.get(ROUTE) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert answers[-1]["Retry-After"] == "60"
    assert owner.api.get(ROUTE).status_code == 403
    one_minute.append("has passed")
    assert admin.api.get(ROUTE).status_code == 200


def test_a_forged_forwarding_header_does_not_dodge_the_limit_on_guesses(admin, settings, one_minute):
    settings.ZOS_GUESS_RATE = 2
    answers = [api_client("guess").get(ROUTE, headers={"X-Forwarded-For": f"127.0.1.{n}"}) for n in range(3)]
    assert [answer.status_code for answer in answers] == [401, 401, 429]
    assert admin.api.get(ROUTE).status_code == 200
