"""The installation's administrator's pages about organisations."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from zos_web.accounts.forms import OrganisationForm
from zos_web.accounts.models import Organisation
from zos_web.accounts.services import organisations
from zos_web.web.actor import Right
from zos_web.web.pages import FormPage, paginate


class Organisations(FormPage):
    template_name = "accounts/organisations.html"
    form_class = OrganisationForm
    right = Right.OPERATE

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        people = Count("users", filter=Q(users__is_active=True))
        rows = organisations.managed_organisations(self.actor).annotate(people=people).order_by("key")
        return super().get_context_data(page=paginate(self.request, rows), **context)

    def save(self, form: OrganisationForm) -> str:
        organisation = organisations.create_organisation(actor=self.actor, **form.cleaned_data)
        messages.success(self.request, _("The organisation is added. Now add its first user."))
        return f"{reverse('accounts:new-person')}?organisation={organisation.pk}"


class Rename(FormPage):
    template_name = "accounts/organisation.html"
    form_class = OrganisationForm
    right = Right.OPERATE

    @cached_property
    def organisation(self) -> Organisation:
        return organisations.managed_organisations(self.actor).get(pk=self.kwargs["id"])

    def get_initial(self) -> dict[str, Any]:
        return {"name": str(self.organisation)}

    def save(self, form: OrganisationForm) -> str:
        organisations.rename_organisation(actor=self.actor, organisation=self.organisation, **form.cleaned_data)
        return reverse("accounts:organisations")
