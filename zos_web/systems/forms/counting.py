"""“What does the figure count?”: the question before the kind of evidence, whose answer narrows the kinds on offer."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from django import forms
from django.utils.translation import gettext

from zos_web.engine.evidence import PER
from zos_web.i18n import N_
from zos_web.systems.forms.elements import Edit
from zos_web.systems.forms.groups import Branch, Switch

FREQUENCY, UNSAID, NOTHING = "frequency", "unsaid", "nothing"
QUESTION = N_("What does the figure count?")


class Answer(NamedTuple):
    value: str
    title: str
    hint: str


_ANSWERS = (
    Answer(FREQUENCY, N_("How often it happens"), N_("A pump fails 3 times a year. A job is done 200 times a year.")),
    Answer(
        "occasion",
        N_("Its chance on one occasion"),
        N_("A valve sticks on 1 demand in 100. Gloves are off on 7 days in 2000."),
    ),
    Answer("year", N_("Its chance in a year"), N_("The site floods this year with a probability of 0.01.")),
)
_LATER = Answer(UNSAID, N_("Nothing yet"), N_("Leave it for later"))
_NOT_STATED = Answer(UNSAID, N_("Not stated"), N_("Taken as in a year, or as on one occasion beside a frequency."))


@dataclass(kw_only=True)
class CountedSwitch(Switch):
    """A switch of kinds that also keeps `per`. `fits` gives each kind the answers under which it is offered."""

    template = "systems/elements/counted_switch.html"
    question = QUESTION

    fits: Mapping[str, Collection[str]]

    @property
    def answer_name(self) -> str:
        return f"{self.position.prefix}per"

    def place(self) -> None:
        super().place()
        form = self.position.form
        self.first_answer = FREQUENCY if self.first == FREQUENCY else self.position.old.get("per") or UNSAID
        self.answers = [*_ANSWERS, _LATER if self.first == NOTHING else _NOT_STATED]
        choices = {answer.value: gettext(answer.title) for answer in self.answers}
        form.fields[self.answer_name] = forms.ChoiceField(
            label=gettext(QUESTION), choices=list(choices.items()), initial=self.first_answer, required=False
        )
        sent = form.data.get(self.answer_name)
        self.answer = sent if sent in choices else self.first_answer

    def _answers_for(self, kind: str) -> list[str]:
        """What the record holds stays on offer, however unusual."""
        if kind == NOTHING:
            return [UNSAID] if self.first == NOTHING else [answer.value for answer in self.answers]
        unsaid = [UNSAID] if kind != FREQUENCY and self.first != NOTHING else []
        return [*self.fits[kind], *unsaid, *([self.first_answer] if kind == self.first else [])]

    @property
    def offers(self) -> list[tuple[Branch, list[str]]]:
        return [
            (branch, self._answers_for(branch.value) + [self.answer] * (branch.value == self.chosen))
            for branch in self.branches
        ]

    @property
    def has_choice(self) -> bool:
        return any(
            self.answer in answers for branch, answers in self.offers if branch.value not in (FREQUENCY, NOTHING)
        )

    def read(self) -> Edit:
        edit = super().read()
        edit.fields["per",] = self.answer_name
        if self.chosen != NOTHING and self.answer not in (UNSAID, *self._answers_for(self.chosen)):
            self.position.form.add_error(self.name, gettext("This kind of evidence does not give such a figure."))
        if self.answer != self.first_answer:
            edit.changes["per"] = self.answer if self.answer in PER else None
        return edit
