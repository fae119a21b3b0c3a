import pytest

from tests.logs.helpers import MODEL, send


@pytest.fixture
def system(owner):
    from zos_web.systems.services import create_system

    return create_system(actor=owner.actor, document=MODEL)


@pytest.fixture
def ppe(owner, eager):
    """The id of a log of 26 events in 14,760 trials."""
    return send(owner, "ppe.csv")["log"]
