import pytest

from tests.systems import models


@pytest.fixture
def create(owner):
    from zos_web.systems.services import create_system

    return lambda document: create_system(actor=owner.actor, document=document)


@pytest.fixture
def system(create):
    return create(models.small())


@pytest.fixture
def full(create):
    return create(models.everything())
