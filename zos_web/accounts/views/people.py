"""An administrator's pages about people."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views import View

from zos_web.accounts.forms import NewUserForm, UserForm
from zos_web.accounts.models import User
from zos_web.accounts.services import organisations, users
from zos_web.accounts.views.own import NEVER_STORED
from zos_web.web.actor import Right
from zos_web.web.pages import AccessMixin, FormPage, Page, paginate


class People(Page):
    template_name = "accounts/people.html"
    right = Right.ADMINISTER

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        everyone = users.managed_users(self.actor).order_by("-is_active", "organisation__key", "key")
        return {"page": paginate(self.request, everyone)}


class NewPerson(FormPage):
    template_name = "accounts/new_person.html"
    form_class = NewUserForm
    right = Right.ADMINISTER

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        choice: Any = form.fields["organisation"]
        choice.queryset = organisations.managed_organisations(self.actor)
        choice.initial = self.request.GET.get("organisation", self.actor.organisation_id)
        if not self.actor.may(Right.OPERATE):
            choice.widget, choice.initial = choice.hidden_widget(), self.actor.organisation_id
        return form

    def save(self, form: NewUserForm) -> HttpResponse:
        return _show_password(self.request, *users.create_user(actor=self.actor, **form.cleaned_data))


class Person(FormPage):
    template_name = "accounts/person.html"
    form_class = UserForm
    right = Right.ADMINISTER

    @cached_property
    def person(self) -> User:
        return users.managed_users(self.actor).get(pk=self.kwargs["id"])

    def get_initial(self) -> dict[str, Any]:
        return {"full_name": self.person.full_name, "role": self.person.role}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        may_manage = users.may_manage(self.actor, self.person)
        in_force = sum(token.is_usable for token in self.person.tokens.all())
        return super().get_context_data(person=self.person, may_manage=may_manage, tokens_in_force=in_force, **context)

    def save(self, form: UserForm) -> str:
        users.change_user(actor=self.actor, user=self.person, **form.cleaned_data)
        messages.success(self.request, _("The user is saved."))
        return reverse("accounts:person", args=[self.person.pk])


class ResetPassword(AccessMixin, View):
    right = Right.ADMINISTER

    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        person = users.managed_users(self.actor).get(pk=id)
        revoke = "revoke_tokens" in request.POST
        password = users.reset_password(actor=self.actor, user=person, revoke_tokens=revoke)
        update_session_auth_hash(request, person)  # keeps this sign-in, if the password was one's own
        return _show_password(request, person, password)


class SetActive(AccessMixin, View):
    right = Right.ADMINISTER
    active = False

    def post(self, request: HttpRequest, id: UUID) -> HttpResponse:
        users.set_active(actor=self.actor, user=users.managed_users(self.actor).get(pk=id), active=self.active)
        return redirect("accounts:person", id)


def _show_password(request: HttpRequest, person: User, password: str) -> HttpResponse:
    response = render(request, "accounts/new_password.html", {"person": person, "secret": password})
    response.headers["Cache-Control"] = NEVER_STORED["Cache-Control"]
    return response
