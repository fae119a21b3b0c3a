"""The editor's page, and what it asks of the server."""

from functools import cache, cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from django.contrib.staticfiles import finders
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext
from pydantic import BaseModel, Field, ValidationError

from zos_web.engine.model.event_trees import MAX_PATH_LENGTH, MAX_SEQUENCES
from zos_web.engine.model.records import DAMAGE_KINDS, Event
from zos_web.engine.problems import InputError, Problem
from zos_web.engine.syntax.formulas import parse_formula
from zos_web.formats.model_file import parse_json
from zos_web.i18n import N_
from zos_web.pictures import symbols
from zos_web.systems import wording
from zos_web.systems.changes import in_words
from zos_web.systems.editor import figures, grid, state
from zos_web.systems.editor.edits import PartEdit, edited, titles_of
from zos_web.systems.editor.merging import Merged
from zos_web.systems.editor.panel import Reader, Typed
from zos_web.systems.editor.saving import save_edits
from zos_web.systems.editor.texts import LEGEND, TEXTS
from zos_web.systems.misreadings import to_mend, validate_edited
from zos_web.systems.models import Revision
from zos_web.systems.sections import SECTIONS, part_title
from zos_web.systems.selectors import get_revision
from zos_web.systems.views.base import SystemAction, SystemPage
from zos_web.web import turns
from zos_web.web.actor import Right
from zos_web.web.errors import Malformed, status_of

MAX_TYPED = 2000
MAX_PASTED = 5000


@cache
def _modules() -> list[str]:
    """Listed in the page, so that the browser need not find them one level of imports at a time."""
    folder = Path(str(finders.find("systems/editor/main.js"))).parent
    return [f"systems/editor/{file.name}" for file in sorted(folder.glob("*.js"))]


class Editor(SystemPage):
    template_name = "systems/editor.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        system, model = self.system, self.system.head.model
        fits = state.fits(model)
        further = [
            (gettext(one.title), reverse("systems:section", args=[system.id, key]), len(one.parts(model)))
            for key, one in SECTIONS.items()
            if key == state.TREES or not (fits and key in state.DRAWN)
        ]
        context = {**super().get_context_data(**kwargs), "model": model, "further": further}
        if not fits:
            return {**context, "limit": state.MAX_PARTS}
        routes = ("editor_state", "editor_check", "editor_form", "editor_read", "editor_save")
        page = {
            "state": state.state_of(system, system.head),
            "urls": {name.removeprefix("editor_"): reverse(f"systems:{name}", args=[system.id]) for name in routes},
            "token": get_token(self.request),
            "draft": f"zos-draft {self.request.user.pk} {system.id}",
            "mayEdit": self.actor.may(Right.BUILD),
            "symbols": symbols.as_data(),
            "texts": wording.translated(TEXTS),
            "countsWords": grid.COUNTS_WORDS,
            "limits": {
                "parts": state.MAX_PARTS,
                "figures": figures.MAX_FIGURES,
                "typed": MAX_TYPED,
                "pasted": MAX_PASTED,
                "sequences": MAX_SEQUENCES,
                "steps": MAX_PATH_LENGTH,
            },
        }
        kinds = wording.translated(DAMAGE_KINDS).values()
        legend = [(symbols.SYMBOLS[key].outline, gettext(title)) for key, title in LEGEND.items()]
        return {**context, "page": page, "damage_kinds": kinds, "legend": legend, "modules": _modules()}


class State(SystemPage):
    """The newest revision, or the one that a draft started from; and a token, as signing in again changes that."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        asked, revision = request.GET.get("revision", ""), self.system.head
        if asked.isascii() and asked.isdigit() and len(asked) < 10:
            revision = get_revision(self.actor, self.system.id, int(asked))
        found = state.state_of(self.system, revision) if state.fits(revision.model) else None
        return JsonResponse({"state": found, "token": get_token(request)})


class Question(BaseModel):
    base: int = Field(ge=1, lt=10**9)


Asked = TypeVar("Asked", bound=Question)


class Answering(SystemAction, Generic[Asked]):
    """Takes JSON and gives JSON. A refusal is a list of `problems`, each with the key of its part."""

    question: type[Asked]
    asked: Asked

    def answer(self) -> dict[str, Any]:
        raise NotImplementedError

    @cached_property
    def base(self) -> Revision:
        head = self.system.head
        return head if self.asked.base == head.number else get_revision(self.actor, self.system.id, self.asked.base)

    def post(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        head = self.system.head
        if request.content_type != "application/json":
            raise Malformed.of(N_("The request could not be read."))
        try:
            self.asked = self.question.model_validate(parse_json(request.body))
        except ValidationError:
            raise Malformed.of(N_("The request could not be read.")) from None
        except InputError as error:
            return self.refused(error)
        try:
            return JsonResponse({"head": head.number, **self.answer()})
        except InputError as error:
            if status_of(error) not in (409, 422):
                raise
            return self.refused(error)

    def refused(self, error: InputError) -> JsonResponse:
        return JsonResponse({"problems": [_told(problem) for problem in error.problems]}, status=422)


def _told(problem: Problem) -> dict[str, Any]:
    text = problem.cause(gettext)
    match problem.place:
        case (str(section), key, *_) if section in state.DRAWN:
            return {"key": state.key_of(section, str(key)), "text": text}
    return {"text": f"{where}: {text}" if (where := part_title(problem.place)) else text}


class CheckQuestion(Question):
    edits: list[PartEdit] = []
    formulas: list[str] = Field([], max_length=figures.MAX_FIGURES)
    never: list[str] = Field([], max_length=figures.MAX_FIGURES)
    selected: str = ""


class Check(Answering[CheckQuestion]):
    """Validates the unsaved model, and gives the figures of these formulas and the selected one in words."""

    question = CheckQuestion
    write_right = Right.READ

    def answer(self) -> dict[str, Any]:
        turns.heavy()
        asked, model = self.asked, self.base.model
        if asked.edits:
            self.actor.require(Right.BUILD)
            model = validate_edited(edited(self.base.document, asked.edits), self.base)
        if misread := to_mend(model):
            raise InputError(misread)
        sentence = ""
        if asked.selected and asked.selected not in model.preconditions:
            event = model.definition(asked.selected) or Event.model_construct(formula=parse_formula(asked.selected))
            sentence = wording.sentence(model, event)
        return {"figures": figures.figures_of(model, asked.formulas, set(asked.never)), "sentence": sentence}


class FormsQuestion(Question):
    typed: list[Typed] = Field(max_length=MAX_TYPED)
    labels: dict[str, str] = {}


class Forms(Answering[FormsQuestion]):
    question = FormsQuestion
    write_right = Right.READ

    def answer(self) -> dict[str, Any]:
        reader = Reader(self.base.document, self.asked.labels)
        return {"forms": [self._shown(reader, typed) for typed in self.asked.typed[:2] if typed.form != "row"]}

    def _shown(self, reader: Reader, typed: Typed) -> dict[str, str]:
        context = {"elements": reader.form(typed).elements, "system": self.system}
        picture = reader.picture(typed.old) if typed.old.get("exceedance") else ""
        return {"html": render_to_string("systems/elements/all.html", context, self.request), "picture": picture}


class Read(Answering[FormsQuestion]):
    question = FormsQuestion

    def answer(self) -> dict[str, Any]:
        if len(self.asked.typed) > 20:
            turns.heavy()
        reader = Reader(self.base.document, self.asked.labels)
        return {"read": [reader.read(typed) for typed in self.asked.typed]}


class SaveQuestion(Question):
    edits: list[PartEdit]
    rows: dict[str, str] = {}
    choices: dict[str, str] = {}
    seen: int | None = None


class Save(Answering[SaveQuestion]):
    question = SaveQuestion

    def answer(self) -> dict[str, Any]:
        revision, merged = save_edits(actor=self.actor, system=self.system, **dict(self.asked))
        answer: dict[str, Any] = {"head": revision.number, "author": revision.author_name, "merged": bool(merged)}
        if merged and merged.clashes:
            return {**answer, "clashes": _clashes(merged, titles_of(revision.document))}
        kept = [titles_of(merged.document)[name] for name in merged.kept] if merged else []
        return {**answer, "kept": kept, "state": state.state_of(self.system, revision)}


def _clashes(merged: Merged, their_titles: dict[str, str]) -> list[dict[str, str]]:
    my_titles = titles_of(merged.mine)

    def side(name: str, part: Any, titles: dict[str, str]) -> str:
        if part is None:
            return gettext("deleted")
        return in_words(part[1], (part[0], name), titles) or gettext("nothing")

    return [
        {
            "id": clash.id,
            "title": my_titles.get(clash.name) or their_titles[clash.name],
            "mine": side(clash.name, clash.mine, my_titles),
            "theirs": side(clash.name, clash.theirs, their_titles),
        }
        for clash in merged.clashes
    ]
