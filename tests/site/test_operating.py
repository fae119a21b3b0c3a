"""What an IT department sets up and does, on a real installation behind one proxy."""

import json
import re
import sqlite3
from contextlib import closing

import pytest
from oidc_provider_mock import User, run_server_in_thread
from prometheus_client.parser import text_string_to_metric_families

from tests.support.installation import Api, Installation
from tests.support.samples import MODEL, post

SETTINGS = {
    "ZOS_QUICK_WORKERS": 1,
    "ZOS_LONG_WORKERS": 1,
    "ZOS_PROXIES": 1,
    "ZOS_METRICS_TOKEN": "for-prometheus",
    "ZOS_SIGN_IN_HOURS": 8,
    "ZOS_OIDC_CLIENT_ID": "zos",
    "ZOS_OIDC_CLIENT_SECRET": "secret",
    "ZOS_OIDC_GROUPS": json.dumps({"safety": {"organisation": "Завод", "role": "expert"}}),
}


@pytest.fixture(scope="module")
def site():
    anna = User(sub="17", claims={"preferred_username": "anna", "groups": ["safety"]})
    with run_server_in_thread(user_claims=[anna]) as provider:
        issuer = f"http://127.0.0.1:{provider.server_port}"
        with Installation(env=SETTINGS | {"ZOS_OIDC_ISSUER": issuer}) as site:
            site.user = site.account("admin")
            yield site


def sign_in(site, name, password, address="192.0.2.1"):
    session = Api(site.url, "")
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', session.get("/sign-in/").text)[1]
    form = {"username": name, "password": password, "csrfmiddlewaretoken": token}
    return session.post("/sign-in/", form, headers={"X-Forwarded-For": address}, allow_redirects=False)


def database(site):
    return closing(sqlite3.connect(site.data / "zos.sqlite3", timeout=30, isolation_level=None))


def test_a_password_typed_as_a_name_is_kept_nowhere(site):
    assert sign_in(site, "tr0ub4dor-and-3", "x").status_code == 422
    files = [*site.data.glob("zos.sqlite3*"), site.folder / "log"]
    assert [file.name for file in files if b"tr0ub4dor" in file.read_bytes()] == []


def test_an_address_with_a_port_locks_out_only_itself(site):
    for port in range(5):
        last = sign_in(site, site.user.name, "wrong", f"192.0.2.7:{4000 + port}")
    assert last.status_code == 429
    signed_in = sign_in(site, site.user.name, site.user.password, "[2001:db8::8]:4000")
    assert signed_in.status_code == 302
    assert "Max-Age=28800" in signed_in.headers["Set-Cookie"]


def test_a_person_signs_in_through_the_provider_and_comes_back_to_their_page(site, visit):
    page = visit(site)
    page.goto("/logs/")
    session = Api(site.url, "")
    link = page.get_by_role("link", name="Войти с рабочей учётной записью").get_attribute("href")
    # The provider's own page is left out: it asks another site for its style sheet.
    consent = session.get(link, allow_redirects=False).headers["Location"]
    page.context.add_cookies([{"name": "zos_session", "value": session.cookies["zos_session"], "url": site.url}])
    page.goto(session.post(consent, {"sub": "17"}, allow_redirects=False).headers["Location"])
    assert (page.url, page.locator(".user-name").inner_text()) == (f"{site.url}/logs/", "anna")


@pytest.mark.parametrize("width", [1280, 1440])
def test_an_administrators_russian_menu_fits(site, visit, width):
    menu = visit(site, site.user, width=width).locator(".site-nav")
    assert menu.evaluate("menu => menu.scrollWidth <= menu.clientWidth")


def test_metrics_need_their_token_and_count_jobs_and_requests(site):
    api = site.api(site.user)
    assert [api.get("/metrics").status_code, Api(site.url, "").get("/metrics").status_code] == [401, 401]
    for _ in range(3):
        with site.api(site.user) as fresh:  # which may reach either web process
            post(fresh, "quotes/", {"model": MODEL})
    text = Api(site.url, "for-prometheus").get("/metrics").text
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]

    def value(name, **labels):
        [found] = [one.value for one in samples if (one.name, one.labels) == (name, labels)]
        return found

    assert value("zos_job_seconds_count", kind="quote", outcome="done") == 3
    assert value("zos_job_seconds_count", kind="quote", outcome="fault") == 0
    assert value("zos_request_seconds_count", area="api", kind="write", status="2xx") == 3
    assert value("zos_jobs", lane="quick", status="queued") == value("zos_queue_age_seconds", lane="quick") == 0
    assert value("zos_workers", lane="long") == value("zos_up", part="storage") == 1


def test_the_check_of_the_history_notices_a_trigger_that_is_gone(site):
    with database(site) as rows:
        rows.execute("DROP TRIGGER audit_no_update")
    check = site.zos("audit", "verify")
    assert (check.returncode, "triggers" in check.stdout, "is intact" in check.stdout) == (1, True, True)


def test_a_backup_into_a_folder_gets_a_dated_name(site, tmp_path):
    assert site.zos("backup", tmp_path).returncode == 0
    [backup] = tmp_path.iterdir()
    assert re.fullmatch(r"zos-\d{8}T\d{6}Z\.zip", backup.name)


def test_hsts_is_a_setting(site):
    settings = {"ZOS_URL": "https://zos.example", "ZOS_HSTS_SECONDS": "600", "ZOS_HSTS_SUBDOMAINS": "false"}
    code = "from django.test import Client; print(Client().get('/healthz', secure=True, headers={'Host': 'zos.example'})['Strict-Transport-Security'])"  # noqa: E501
    before = site.env
    site.env = before | settings
    try:
        assert site.python(code).strip() == "max-age=600"
    finally:
        site.env = before


def test_the_shell_revokes_a_token_and_deactivates_a_user(site):
    api, pages = site.api(site.user), site.pages(site.user)
    assert "tests" in site.zos("token", "list", site.user.name).stdout
    assert site.zos("token", "revoke", site.user.name, "--label", "tests").returncode == 0
    assert "tests" not in site.zos("token", "list", site.user.name).stdout
    assert api.get("systems/").status_code == 401
    assert site.zos("user", "deactivate", site.user.name).returncode == 0
    assert "/sign-in/" in pages.get("/systems/").url
