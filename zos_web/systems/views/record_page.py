"""The page that edits one record: it keeps what was typed, and never overwrites another editor unasked."""

from functools import cached_property
from itertools import islice
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from zos_web.engine.problems import InputError
from zos_web.systems import guide
from zos_web.systems.changes import changes
from zos_web.systems.documents import Document
from zos_web.systems.forms.elements import Element, Values
from zos_web.systems.forms.record_form import RecordForm
from zos_web.systems.models import Revision
from zos_web.systems.views.base import SystemPage
from zos_web.web.actor import Right
from zos_web.web.errors import StaleEdit, status_of
from zos_web.web.forms import add_problems

MAX_CHANGES_SHOWN = 30


class RecordPage(SystemPage):
    """The form carries two revisions: `base`, which it was filled from, and `seen`, the last that its user knows of."""

    right = Right.BUILD
    http_method_names = ["get", "head", "post"]
    template_name = "systems/record.html"
    form_class = RecordForm
    step = ""  # of the guided route

    def layout(self) -> list[Element]:
        raise NotImplementedError

    def old_record(self) -> Values:
        """From `base`."""
        raise NotImplementedError

    def save(self, form: RecordForm, seen: int) -> None:
        raise NotImplementedError

    def excerpt(self, document: Document, form: RecordForm) -> Document:
        """What saving the form would overwrite in a model file."""
        return {key: document[key] for key in form.edit.changes if key in document}

    def back_url(self) -> str:
        return self.system.get_absolute_url()

    def onward_url(self) -> str:
        """A step that was left unfinished on purpose does not come straight back."""
        url = guide.next_step(guide.steps(self.system), self.step).url
        return self.back_url() if url == self.request.path else url

    @cached_property
    def base(self) -> Revision:
        head = self.system.head
        if self.request.method != "POST" or self.sent_revision() == head.number:
            return head
        return self.system.revisions.filter(number=self.sent_revision()).first() or head

    @cached_property
    def base_document(self) -> Document:
        return self.base.document

    def make_form(self) -> RecordForm:
        return self.form_class(
            self.layout(), self.old_record(), self.request.POST if self.request.method == "POST" else None
        )

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=self.make_form(), seen=self.base.number))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form, seen = self.make_form(), self.sent_revision("seen")
        context: dict[str, Any] = {"form": form, "seen": seen}
        status = 422
        if form.is_valid():
            try:
                self.save(form, seen)
            except StaleEdit as error:
                theirs = changes(self.excerpt(self.base_document, form), self.excerpt(self.system.head.document, form))
                context.update(seen=self.system.head.number, overtaken=list(islice(theirs, MAX_CHANGES_SHOWN)))
                context["overtaken_by"], status = self.system.head, error.status
            except InputError as error:
                add_problems(form, error)
                status = status_of(error)
            else:
                messages.success(request, gettext("Saved as revision {number}.").format(number=self.system.head.number))
                return redirect(self.onward_url() if "onward" in request.POST else self.back_url())
        return self.render_to_response(self.get_context_data(**context), status=status)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = {**super().get_context_data(**kwargs), "base": self.base.number, "back_url": self.back_url()}
        if self.step:
            steps = guide.steps(self.system)
            if guide.next_step(steps).key != "result":
                step = next(step for step in steps if step.key == self.step)
                context.update(steps=steps, step=step, skip_url=step.optional and guide.next_step(steps, step.key).url)
        return context
