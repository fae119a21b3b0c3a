"""The analysis form: every option of a run."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from zos_web.engine.methods.uncertainty import DEFAULT_TRIALS
from zos_web.engine.model.options import DEFAULT_TIME_LIMIT, MEASURES, Options
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Place
from zos_web.engine.syntax.money import as_written
from zos_web.engine.syntax.numbers import parse_number, show_exact
from zos_web.i18n import N_
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.formatting import number
from zos_web.systems.forms.per_cent import refuse_per_cent
from zos_web.web.forms import MoneyField, NumberField, WholeNumberField, language

EXTRAS = {
    "importance": N_("Importance of each precondition"),
    "paths": N_("Paths and barriers"),
    "fuzzy": N_("Fuzzy probability"),
    "protections": N_("Effect of the protections"),
    "simulation": N_("Monte Carlo check"),
    "uncertainty": N_("Uncertainty analysis"),
}
MAX_LISTED = 40  # beyond this, names are typed rather than ticked
_PLAIN = ("top", "budget", "trials", "seed", "time_limit", "node_limit")
_TASKS = {
    "sweep": (("parameter", "from", "to"), ("points", "scale")),
    "inverse": (("parameter", "outcome", "target"), ("measure", "from", "to")),
}


class NamesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return re.findall(r"[^\s,;]+", super().clean(value))


class AnalysisForm(forms.Form):
    extras = forms.MultipleChoiceField(label=_("Add to the measures"), widget=forms.CheckboxSelectMultiple)
    top = WholeNumberField(label=_("Paths and barriers to list"))
    changes = forms.CharField(
        label=_("Other figures"),
        help_text=_(
            "One to a line, as name = number: a parameter's value, or a precondition's probability or frequency."
        ),
        widget=forms.Textarea(attrs={"rows": 2, "spellcheck": "false"}),
    )
    sweep_parameter = forms.ChoiceField(label=_("Parameter to vary"))
    sweep_from = NumberField(label=_("First value"))
    sweep_to = NumberField(label=_("Last value"))
    sweep_points = WholeNumberField(label=_("Points"), widget=forms.TextInput(attrs={"placeholder": "101"}))
    sweep_scale = forms.ChoiceField(
        label=_("Spacing"), choices=[("linear", _("Even steps")), ("log", _("Logarithmic steps"))]
    )
    inverse_parameter = forms.ChoiceField(label=_("Parameter to find"))
    inverse_outcome = forms.ChoiceField(label=_("Outcome"))
    inverse_measure = forms.ChoiceField(label=_("Which measure"))
    inverse_target = NumberField(label=_("Must be at most"))
    inverse_from = NumberField(label=_("Search from"))
    inverse_to = NumberField(label=_("Search to"))
    budget = MoneyField(
        label=_("Budget"),
        with_currency=True,
        help_text=_("Finds the set of protections with the least risk for this sum."),
    )
    trials = WholeNumberField(label=_("Trials"))
    seed = WholeNumberField(label=_("Seed"), help_text=_("The same seed gives the same simulation."))
    time_limit = NumberField(
        label=_("Time limit, seconds"), help_text=_("Past it, the result holds guaranteed bounds.")
    )
    node_limit = WholeNumberField(label=_("Limit on diagram nodes"), help_text=_("Caps the memory that a run takes."))

    def __init__(self, model: Model, options: dict[str, Any], **arguments: Any) -> None:
        """`options` is what the form opens with."""
        super().__init__(**arguments)
        self.model, assessment = model, Assessment.without_result(model)
        self.initiators = {name for name, one in model.preconditions.items() if one.frequency is not None}
        self.parameters = {name: f"set_{index}" for index, name in enumerate(list(model.parameters)[:MAX_LISTED])}
        for name, key in self.parameters.items():
            self.fields[key] = NumberField(label=assessment.parameter_title(name))
            if law := assessment.law_of(name):
                self.fields[key].help_text = gettext("A number replaces its law: {law}.").format(law=law)
            self._suggest(key, float(assessment.scenario.scope.parameters[name]))
        for key, label, names in (
            ("exclude", gettext("Exclude"), model.preconditions),
            ("certain", gettext("Take as certain"), [one for one in model.preconditions if one not in self.initiators]),
            ("events", gettext("Analyse these events as outcomes too"), model.events),
        ):
            if len(names) > MAX_LISTED:
                self.fields[key] = NamesField(label=label, help_text=gettext("Names, parted by commas."))
            else:
                choices = [(name, assessment.title(name)) for name in names]
                widget = forms.CheckboxSelectMultiple
                self.fields[key] = forms.MultipleChoiceField(label=label, choices=choices, widget=widget)
        extras = [key for key in EXTRAS if key != "protections" or model.protections]
        self._offer("extras", ((key, gettext(EXTRAS[key])) for key in extras))
        parameters = [("", "—"), *((name, assessment.parameter_title(name)) for name in model.parameters)]
        self._offer("sweep_parameter", parameters)
        self._offer("inverse_parameter", parameters)
        self._offer("inverse_outcome", ((name, assessment.title(name)) for name in (*model.outcomes, *model.events)))
        # Where a model has frequencies, its losses and norms go by them, so the task does too unless told otherwise.
        others = [key for key in MEASURES if key != "frequency"]
        measures = ["frequency", *others] if self.initiators else others
        self._offer("inverse_measure", ((key, gettext(MEASURES[key])) for key in measures))
        self.fields["trials"].help_text = gettext(
            "If it is blank, the Monte Carlo check takes {check}, and the uncertainty analysis {draws}."
        ).format(check=number(Options.model_fields["trials"].default, 9), draws=number(DEFAULT_TRIALS, 9))
        for key in ("top", "seed", "node_limit"):
            self._suggest(key, Options.model_fields[key].default)
        self._suggest("time_limit", min(DEFAULT_TIME_LIMIT, settings.ZOS_TIME_LIMIT))
        if example := next(iter(model.preconditions), None):
            self.fields["changes"].widget.attrs["placeholder"] = f"{example} = 1e-3"
        for field in self.fields.values():
            field.required = False
        self.initial = self._initial(options)

    def _offer(self, key: str, choices: Iterable[tuple[str, str]]) -> None:
        self.fields[key].choices = list(choices)  # type: ignore[attr-defined]

    def _suggest(self, key: str, value: float) -> None:
        self.fields[key].widget.attrs["placeholder"] = show_exact(value, language())

    def _initial(self, options: dict[str, Any]) -> dict[str, Any]:
        initial = {key: options.get(key) for key in (*_PLAIN, "exclude", "certain", "events")}
        initial |= {f"{task}_{key}": value for task in _TASKS for key, value in (options.get(task) or {}).items()}
        lines = []
        for name, change in options.get("set", {}).items():
            if name in self.parameters and not isinstance(change, dict):
                initial[self.parameters[name]] = change
            else:
                # Other evidence cannot be typed here; its "?" makes the form ask rather than drop it unseen.
                key = self._evidence_key(name)
                value = (change[key] if list(change) == [key] else "?") if isinstance(change, dict) else change
                value = "?" if isinstance(value, dict) else value
                lines.append(f"{name} = {value if isinstance(value, str) else show_exact(value, language())}")
        return {**initial, "extras": options.get("with", []), "changes": "\n".join(lines)}

    def _evidence_key(self, name: str) -> str:
        return "frequency" if name in self.initiators else "probability"

    def clean_budget(self) -> float | str | None:
        budget = self.cleaned_data["budget"]
        return None if budget is None else as_written(budget)

    def parameter_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in self.parameters.values()]

    def clean_changes(self) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        for line in filter(str.strip, self.cleaned_data["changes"].splitlines()):
            name, equals, text = (part.strip() for part in line.partition("="))
            if not equals or not name:
                raise forms.ValidationError(gettext("Write “{line}” as name = number.").format(line=line))
            if name in changes or self.data.get(self.parameters.get(name, ""), "").strip():
                raise forms.ValidationError(gettext("“{name}” is set twice.").format(name=name))
            try:
                value = parse_number(text, language())
            except InputError as error:
                raise forms.ValidationError(f"{name}: {error.problems[0].cause(gettext)}") from error
            is_evidence = name in self.model.preconditions and name not in self.model.parameters
            if is_evidence and name in self.initiators and re.search("[%％]", text):
                raise forms.ValidationError(name + ": " + gettext("write this number without the % sign"))
            changes[name] = {self._evidence_key(name): value} if is_evidence else value
        return changes

    def clean(self) -> dict[str, Any]:
        """A task that is half filled in is refused, not passed over."""
        refuse_per_cent(self, *_PLAIN, "sweep_points")
        for task, (needed, optional) in _TASKS.items():
            typed = [key for key in (*needed, *optional) if key not in ("scale", "outcome", "measure")]
            if any(self._given(f"{task}_{key}") for key in typed):
                for key in (f"{task}_{key}" for key in needed):
                    if not self._given(key) and key not in self.errors:
                        self.add_error(key, gettext("This task needs this value too."))
        return self.cleaned_data

    def _given(self, key: str) -> bool:
        return self.cleaned_data.get(key) not in (None, "", [])

    def options(self) -> dict[str, Any]:
        """The document of the engine's Options."""
        data = self.cleaned_data
        options = {key: data[key] for key in (*_PLAIN, "exclude", "certain", "events") if self._given(key)}
        changes = {name: data[key] for name, key in self.parameters.items() if self._given(key)} | data["changes"]
        for task, (needed, optional) in _TASKS.items():
            if self._given(f"{task}_parameter"):
                options[task] = {
                    key: data[f"{task}_{key}"] for key in needed + optional if self._given(f"{task}_{key}")
                }
        return {"with": data["extras"], **({"set": changes} if changes else {}), **options}

    def field_for(self, place: Place) -> str | None:
        if len(place) > 1 and place[0] in _TASKS:
            return f"{place[0]}_{place[1]}"
        if len(place) > 1 and place[0] == "set":
            fields = {name: key for name, key in self.parameters.items() if self._given(key)}
            fields |= dict.fromkeys(self.cleaned_data["changes"], "changes")
            # A parameter's fault shows up in the evidence that uses it; with one change, it is that one's.
            return fields.get(str(place[1]), next(iter(fields.values())) if len(fields) == 1 else None)
        return None
