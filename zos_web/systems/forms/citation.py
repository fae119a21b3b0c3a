"""The reference entry that the evidence was taken from."""

import json
from typing import Any

from django import forms
from django.utils.translation import gettext

from zos_web.engine.evidence.citation import Citation
from zos_web.engine.evidence.kind import Wording
from zos_web.engine.problems import InputError
from zos_web.engine.schema.errors import read
from zos_web.formats.model_file import parse_json
from zos_web.systems.documents import is_as_cited
from zos_web.systems.forms.inputs import Input
from zos_web.web.forms import language


class Cited(Input):
    """The citation stands in a hidden field as JSON. The page's picker fills that, and the figures beside it."""

    template = "systems/elements/citation.html"

    def make_field(self, **options: Any) -> forms.Field:
        return forms.CharField(widget=forms.HiddenInput, **options)

    def show(self, value: Any) -> str:
        return json.dumps(value) if value else ""

    def parse(self, typed: str) -> Any:
        citation = parse_json(typed.encode())
        read(Citation, citation)
        return citation

    @property
    def provenance(self) -> str:
        if not (text := self.field.value()):
            return ""
        try:
            citation = read(Citation, self.parse(text))
        except InputError:
            return ""
        vouches = text != self.shown or is_as_cited(self.position.old)
        return citation.describe(Wording(gettext, language()), vouches=vouches)
