"""Users for tests that run in this process."""

from dataclasses import dataclass
from functools import cached_property

from django.test import Client
from rest_framework.test import APIClient

from zos_web.accounts.models import User
from zos_web.accounts.services import organisations, tokens, users
from zos_web.web.actor import Actor

ENGLISH = {"Accept-Language": "en"}


@dataclass
class Person:
    user: User
    password: str
    token: str

    @property
    def organisation(self):
        return self.user.organisation

    @property
    def actor(self):
        return Actor.of(self.user)

    @cached_property
    def pages(self):
        client = Client(headers=ENGLISH)
        client.force_login(self.user)
        return client

    @cached_property
    def api(self):
        return api_client(self.token)


def api_client(token):
    return APIClient(headers={**ENGLISH, "Authorization": f"Bearer {token}"})


def make_person(name, role, organisation_name, *, is_operator=False):
    actor = Actor.system()
    organisation = organisations.organisation_named(actor=actor, name=organisation_name)
    user, password = users.create_user(
        actor=actor, organisation=organisation, username=name, role=role, is_operator=is_operator
    )
    return Person(user, password, tokens.create_token(actor=actor, user=user, name="tests")[1])
