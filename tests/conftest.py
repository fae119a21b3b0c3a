"""Fixtures for every test. They import what they need themselves, so the engine's tests load none of it."""

import os

import pytest

PLANT, OTHER_PLANT, INSURANCE = "Plant", "Other plant", "Insurance company"
# A test is slow if it asks for one of these fixtures, or its file imports one of these names:
# it starts a server, a browser or another program, or fuzzes the API.
SLOW_FIXTURES = {"site", "postgres_site", "each_site", "browser"}
SLOW_IMPORTS = {"Installation", "subprocess", "schemathesis"}
# So is one that goes through every route, form or document, or through large models.
SLOW_PLACES = (
    "tests/access/",
    "tests/engine/cluster/test_mixed_terms.py",
    "tests/engine/test_diagram_building.py",
    "tests/engine/test_large_models.py",
    "tests/formats/openpsa/test_carried.py",
    "tests/formats/openpsa/test_event_trees.py",
    "tests/formats/openpsa/test_writer.py",
    "tests/reports/",
    "tests/systems/test_forms.py",
    "tests/systems/test_sections.py",
    "tests/test_evidence_kinds.py",
)


def need(missing):
    """Skips for want of a tool, saying how to get it."""
    if missing:
        pytest.skip(missing)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """With ZOS_TEST_STRICT set, as in CI, a test that would be skipped fails."""
    report = yield
    if report.skipped and os.environ.get("ZOS_TEST_STRICT") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"CI skips no test. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("django_db") or {"db", "transactional_db"} & set(item.fixturenames):
            item.add_marker("database")
        starts_programs = SLOW_FIXTURES & set(item.fixturenames) or SLOW_IMPORTS & vars(item.module).keys()
        if starts_programs or item.nodeid.startswith(SLOW_PLACES):
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def _english():
    from django.utils import translation

    with translation.override("en"):
        yield


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    from tests.support.services import missing_services

    need(os.environ.get("ZOS_TEST_DATABASE") == "postgres" and missing_services())


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup):
    """A test that commits is followed by emptying every table, which the audit history's triggers would refuse."""
    from django.db import connection

    from tests.support.tampering import unguarded_history

    # On the class: once Playwright's event loop runs in this thread, Django gives it another connection.
    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def flush_everything(self, statements):
        with unguarded_history() as cursor:
            flush(self, statements)
            if connection.vendor == "sqlite":
                cursor.execute("INSERT INTO audit_search (audit_search) VALUES ('delete-all')")

    operations.execute_sql_flush = flush_everything


# People


@pytest.fixture
def make_person(db):
    from tests.support.people import make_person

    return make_person


@pytest.fixture
def owner(make_person):
    return make_person("owner", "expert", PLANT)


@pytest.fixture
def colleague(make_person):
    return make_person("colleague", "expert", PLANT)


@pytest.fixture
def admin(make_person):
    return make_person("admin", "admin", PLANT)


@pytest.fixture
def staff_insurer(make_person):
    return make_person("staff-insurer", "insurer", PLANT)


@pytest.fixture
def outsider(make_person):
    return make_person("outsider", "expert", OTHER_PLANT)


@pytest.fixture
def insurer(make_person):
    return make_person("insurer", "insurer", INSURANCE)


@pytest.fixture
def operator(make_person):
    return make_person("operator", "admin", "Operations", is_operator=True)


# The queue, in this process


@pytest.fixture
def work(db):
    from zos_web.jobs.attempts import run_queued

    return run_queued


@pytest.fixture
def eager(work, monkeypatch):
    """Whoever waits for a job runs the queue."""

    def wait(job, seconds):
        work()
        job.refresh_from_db()

    monkeypatch.setattr("zos_web.jobs.services.wait", wait)


# Real processes


@pytest.fixture(scope="session")
def site():
    from tests.support.installation import Installation

    with Installation("sqlite") as installation:
        yield installation


@pytest.fixture(scope="session")
def postgres_site():
    from tests.support.installation import Installation
    from tests.support.services import missing_services

    need(missing_services())
    with Installation("postgres") as installation:
        yield installation


@pytest.fixture(params=["site", "postgres_site"], ids=["sqlite", "postgres"])
def each_site(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import expect, sync_playwright

    from tests.support.browser import HOW_TO_GET, chromium_path, launch

    need(not chromium_path() and HOW_TO_GET)
    # Playwright keeps an event loop in this thread, which Django would take for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a page, signed in if an account is given. The test fails on any fault that the browser met."""
    from tests.support.browser import open_page, sign_in

    pages, faults = [], []

    def visit(installation, account=None, language="ru", width=1280):
        pages.append(open_page(browser, installation.url, faults, language, width))
        if account:
            sign_in(pages[-1], account.name, account.password)
        return pages[-1]

    yield visit
    for page in pages:
        page.context.close()
    assert not faults
