"""Against a real provider on loopback."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.test import Client
from oidc_provider_mock import run_server_in_thread

from tests.conftest import PLANT
from tests.support.installation import free_port
from tests.support.people import ENGLISH
from zos_web.accounts import oidc
from zos_web.accounts.models import User
from zos_web.accounts.services import identities, users
from zos_web.audit.models import Record
from zos_web.site import oidc_settings
from zos_web.web.actor import Actor

GROUPS = {
    "chiefs": {"organisation": PLANT, "role": "admin"},
    "safety": {"organisation": PLANT, "role": "expert"},
    "underwriters": {"organisation": "Insurers", "role": "insurer"},
}
ENVIRONMENT = {"ZOS_OIDC_CLIENT_ID": "zos", "ZOS_OIDC_CLIENT_SECRET": "secret", "ZOS_OIDC_GROUPS": json.dumps(GROUPS)}


@pytest.fixture(scope="module")
def issuer():
    with run_server_in_thread(require_nonce=True) as provider:
        yield f"http://127.0.0.1:{provider.server_port}"


@pytest.fixture
def begin(issuer, settings, db, monkeypatch):
    """Returns a browser, and the address to which the provider sends it back."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    settings.ZOS_OIDC = oidc_settings.read(ENVIRONMENT | {"ZOS_OIDC_ISSUER": issuer})
    oidc._discover.cache_clear()

    def begin(subject="17", page="", **claims):
        claims = {"preferred_username": "anna", "groups": ["safety"]} | claims
        requests.put(f"{issuer}/users/{subject}", json=claims).raise_for_status()
        client = Client(headers=ENGLISH | {"Host": "localhost"})
        consent = client.get("/sign-in/oidc/", {"next": page})["Location"]
        assert parse_qs(urlsplit(consent).query)["code_challenge_method"] == ["S256"]
        return client, requests.post(consent, {"sub": subject}, allow_redirects=False).headers["Location"]

    return begin


@pytest.fixture
def sign_in(begin):
    def sign_in(*arguments, **claims):
        client, way_back = begin(*arguments, **claims)
        return client.get(way_back)

    return sign_in


def check_refused(response, words):
    assert (response.status_code, words in response.text) == (403, True)
    assert "_auth_user_id" not in response.client.session
    assert Record.objects.latest("number").action == "user.sign_in_failed"


def test_the_first_sign_in_makes_the_user_and_later_ones_follow_their_groups(sign_in, issuer):
    assert sign_in(page="/logs/", name="Анна Орлова")["Location"] == "/logs/"
    user = User.objects.get()
    assert (user.organisation.name, user.role, user.full_name) == (PLANT, "expert", "Анна Орлова")
    assert not user.has_usable_password()
    entry = Record.objects.latest("number")
    assert (entry.action, entry.user_id) == ("user.signed_in", user.pk)
    assert entry.after_value == {"issuer": issuer, "subject": "17"}

    assert sign_in(page="//elsewhere.example/", groups=["safety", "chiefs"], preferred_username="x")["Location"] == "/"
    assert (User.objects.get().username, User.objects.get().role) == ("anna", "admin")
    assert Record.objects.filter(action="user.changed").count() == 1


@pytest.mark.parametrize("groups", [[], ["accountants"], "safety-and-more", None, ["underwriters"]])
def test_a_user_who_has_left_their_organisations_groups_is_refused(sign_in, groups):
    sign_in()
    check_refused(sign_in(groups=groups), "has no access")
    assert Record.objects.latest("number").username == "anna"


def test_a_deactivated_user_is_refused(sign_in):
    sign_in()
    users.set_active(actor=Actor.system(), user=User.objects.get(), active=False)
    check_refused(sign_in(), "has no access")


def test_a_name_gives_no_right_to_an_account_until_it_is_linked(sign_in, owner):
    check_refused(sign_in(preferred_username="OWNER"), "link it to the subject 17")
    identities.link(actor=Actor.system(), user=owner.user, subject="17")
    assert sign_in(preferred_username="OWNER").client.session["_auth_user_id"] == str(owner.user.pk)
    assert not User.objects.get().check_password(owner.password)


def test_groups_may_lie_inside_a_claim(sign_in, settings):
    settings.ZOS_OIDC = settings.ZOS_OIDC._replace(groups_claim="realm_access.roles")
    sign_in(realm_access={"roles": ["underwriters"]})
    assert User.objects.get().role == "insurer"


def test_an_answer_serves_only_the_browser_that_asked_and_only_once(begin):
    client, way_back = begin()
    check_refused(begin()[0].get(way_back), "did not confirm")
    assert client.get(way_back).status_code == 302
    client.logout()
    check_refused(client.get(way_back), "did not confirm")


def test_a_token_signed_with_another_key_is_refused(begin, settings):
    from joserfc.jwk import RSAKey

    client, way_back = begin()
    provider = oidc._discover(settings.ZOS_OIDC)
    [real] = provider.fetch_jwk_set()["keys"]
    provider.server_metadata["jwks"] = {"keys": [RSAKey.generate_key().as_dict() | {"kid": real["kid"]}]}
    check_refused(client.get(way_back), "did not confirm")


def test_a_provider_that_is_away_leaves_the_password_form(client, settings, db):
    settings.ZOS_OIDC = oidc_settings.read(ENVIRONMENT | {"ZOS_OIDC_ISSUER": f"http://127.0.0.1:{free_port()}"})
    response = client.get("/sign-in/oidc/", headers=ENGLISH)
    assert (response.status_code, "did not answer" in response.text) == (503, True)
    assert 'action="/sign-in/"' in response.text


@pytest.mark.parametrize(
    ("name", "value"),
    [("ISSUER", "http://id.example"), ("CLIENT_SECRET", ""), ("GROUPS", "a=b"), ("GROUPS", '{"a": {"role": "king"}}')],
)
def test_a_wrong_setting_is_named(name, value):
    with pytest.raises(ValueError, match=f"ZOS_OIDC_{name}"):
        oidc_settings.read(ENVIRONMENT | {"ZOS_OIDC_ISSUER": "https://id.example", f"ZOS_OIDC_{name}": value})
