"""A model's result as tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from zos_web.cli.tables import print_table, printable
from zos_web.engine.model.records import DAMAGE_KINDS
from zos_web.engine.syntax.numbers import show_money, show_number
from zos_web.engine.warning_codes import describe
from zos_web.i18n import N_
from zos_web.locale import translator

Part = Mapping[str, Any]
_MAX_ROWS = 50
_MEASURES = (N_("Probability"), N_("Possibility"), N_("Necessity"), N_("Bounds"))
_VERDICTS = {"met": N_("met"), "not_met": N_("not met"), "undecided": N_("undecided")}
_BASES = {"possibility": N_("By possibility"), "expected": N_("By expected payout"), "ceiling": N_("By upper bounds")}
_RISKS = {
    "expected": N_("Expected loss a year"),
    "possibilistic": N_("Possibilistic risk"),
    "ceiling": N_("Ceiling of the loss"),
    "life_cycle": N_("Over the life cycle"),
}
_IMPORTANCE = {
    "significance": N_("Significance"),
    "contribution_minus": "P0 − P",
    "contribution_plus": "P1 − P",
    "structural": N_("Structural"),
    "criticality": N_("Criticality"),
    "achievement_worth": "P1 / P",
    "reduction_worth": "P / P0",
    "possibility_drop": N_("Possibility drop"),
    "paths": N_("Paths"),
}
_INVERSE = {
    "below": N_("“{outcome}” meets the target {target} at {parameter} = {value} and below."),
    "above": N_("“{outcome}” meets the target {target} at {parameter} = {value} and above."),
    "always": N_("“{outcome}” meets the target {target} at every {parameter} from {start} to {end}."),
    "never": N_("“{outcome}” meets the target {target} at no {parameter} from {start} to {end}."),
}


class ResultTables:
    def __init__(self, language: str) -> None:
        self._language = language
        self._translate = translator(language)

    def print(self, result: Part) -> None:
        print(printable(result["name"]), end="\n\n")
        self._outcomes(result["outcomes"])
        self._preconditions(result["preconditions"])
        for name, outcome in result["outcomes"].items():
            self._extras(name, outcome)
        for key in ("risk", "workforce", "premium", "protection", "sweep", "inverse"):
            if result.get(key):
                getattr(self, f"_{key}")(result[key])
        for warning in result["warnings"]:
            self._say(N_("Warning: {text}"), "\n", text=describe(warning, self._translate, self._language))

    def _say(self, template: str, after: str = "\n\n", /, **values: Any) -> None:
        print(printable(self._translate(template).format(**values)), end=after)

    def _table(self, headers: Iterable[str], rows: Iterable[Sequence[str]], most: int | None = None) -> None:
        listed = list(rows)
        print_table([self._translate(header) for header in headers], listed[:most])
        if most is not None and len(listed) > most:
            self._say(N_("{count} more rows are in the output of --json."), count=len(listed) - most)

    def _number(self, value: float | None) -> str:
        return show_number(value, self._language, 6, plain=True)

    def _money(self, value: float | None) -> str:
        return show_money(value, self._language)

    def _range(self, ends: Sequence[float]) -> str:
        return " … ".join(dict.fromkeys(map(self._number, ends)))

    def _four(self, figures: Part) -> list[str]:
        return [
            *(self._number(figures[key]) for key in ("probability", "possibility", "necessity")),
            self._range(figures["bounds"]),
        ]

    def _outcomes(self, outcomes: Part) -> None:
        def norm(outcome: Part) -> str:
            verdict = outcome["verdict"]
            return f"{self._number(outcome['norm'])}: {self._translate(_VERDICTS[verdict])}" if verdict else "—"

        rows = ([name, *self._four(one), self._money(one["loss"]), norm(one)] for name, one in outcomes.items())
        self._table((N_("Outcome"), *_MEASURES, N_("Loss"), N_("Norm")), rows)

    def _preconditions(self, preconditions: Part) -> None:
        def remark(figures: Part) -> str:
            if figures.get("margin") is not None:
                return self._translate(N_("margin {value}")).format(value=self._number(figures["margin"]))
            if figures.get("agreement") is not None:
                return self._translate(N_("agreement {value}")).format(value=self._number(figures["agreement"]))
            return f"probit: {figures['probit']['model']}" if "probit" in figures else ""

        rows = ([name, *self._four(figures), remark(figures)] for name, figures in preconditions.items())
        self._table((N_("Precondition"), *_MEASURES, ""), rows, _MAX_ROWS)

    def _extras(self, name: str, outcome: Part) -> None:
        for key, title in (
            ("paths", N_("Paths of “{name}”: {count}")),
            ("barriers", N_("Barriers of “{name}”: {count}")),
        ):
            if sets := outcome.get(key):
                self._say(title, name=name, count="> 1e300" if sets["count"] is None else sets["count"])
                self._table(
                    (N_("Length"), N_("Count")),
                    ([size, str(n)] for size, n in (sets["by_length"] or {}).items()),
                    _MAX_ROWS,
                )
                rows = (
                    [
                        self._number(one["probability"]),
                        self._number(one["possibility"]),
                        " ".join(one["preconditions"]) or "∅",
                    ]
                    for one in sets["top"]
                )
                self._table((*_MEASURES[:2], N_("Preconditions")), rows)
        if importance := outcome.get("importance"):
            self._say(N_("Importance for “{name}”"), name=name)
            ranked = sorted(
                importance.items(), key=lambda row: (-abs(row[1]["criticality"] or 0), -row[1]["possibility_drop"])
            )
            rows = ([cause, *(self._number(row[key]) for key in _IMPORTANCE)] for cause, row in ranked)
            self._table((N_("Precondition"), *_IMPORTANCE.values()), rows, _MAX_ROWS)
        if fuzzy := outcome.get("fuzzy"):
            figures = {key: self._number(fuzzy[key]) for key in ("mode", "left", "right", "doubt")}
            self._say(
                N_("Fuzzy probability of “{name}”: ({mode}; {left}; {right}), doubt {doubt}"), name=name, **figures
            )
            self._table(
                (N_("Level"), N_("Bounds")),
                ([self._number(level / 10), self._range(cut)] for level, cut in enumerate(fuzzy["cuts"])),
            )
        if found := outcome.get("simulation"):
            template = N_("Simulation of “{name}”: {estimate}, 95 % interval {interval} ({trials} trials, seed {seed})")
            shown = {"estimate": self._number(found["estimate"]), "interval": self._range(found["interval"])}
            self._say(template, name=name, **{**found, **shown})

    def _risk(self, risk: Part) -> None:
        if not risk["ceiling"] and not risk["life_cycle_ceiling"]:
            return
        wages = risk["in_minimum_wages"]
        rows = [[self._translate(N_("Incidents a year")), self._number(risk["incidents"]), ""]]
        rows += [
            [self._translate(title), self._money(risk[key]), self._number(wages[key]) if wages else ""]
            for key, title in _RISKS.items()
            if key != "life_cycle" or risk["stages"]
        ]
        self._table((N_("Risk"), N_("Value"), N_("In minimum wages") if wages else ""), rows)
        stages = risk["stages"].items()
        stage_rows = (
            [name, self._number(one["years"]), self._money(one["expected"]), self._money(one["total"])]
            for name, one in stages
        )
        self._table((N_("Stage"), N_("Years"), _RISKS["expected"], N_("Total")), stage_rows)
        for key, title in (("by_outcome", N_("Outcome")), ("by_kind", N_("Kind of damage"))):
            if len(risk[key]) > 1:
                whole = risk[f"life_cycle_{key}"]
                titles = {kind: self._translate(text) for kind, text in DAMAGE_KINDS.items() if key == "by_kind"}
                parts = (
                    [titles.get(name, name), self._money(part), self._money(whole[name]) if whole else ""]
                    for name, part in risk[key].items()
                )
                self._table((title, _RISKS["expected"], _RISKS["life_cycle"] if whole else ""), parts)

    def _workforce(self, workforce: Part) -> None:
        keys = ("possibilistic", "expected", "labour", "treatment")
        lines = [*workforce["workers"], {**workforce, "name": self._translate(N_("Total"))}]
        headers = (N_("Worker"), _RISKS["possibilistic"], _RISKS["expected"], N_("Labour"), N_("Treatment"))
        self._table(headers, ([line["name"], *(self._money(line[key]) for key in keys)] for line in lines))

    def _premium(self, premium: Part) -> None:
        rows = (
            [self._translate(_BASES[basis]), self._money(net), "←" * (basis == premium["basis"])]
            for basis, net in premium["by_basis"].items()
        )
        self._table((N_("Basis"), N_("Net premium"), ""), rows)
        self._say(
            N_("Net premium {net} {currency}, net rate {rate}, gross premium {gross} {currency}"),
            net=self._money(premium["net"]),
            rate=self._number(premium["net_rate"]),
            gross=self._money(premium["gross"]),
            currency=premium["currency"],
        )

    def _protection(self, protection: Part) -> None:
        risk = _RISKS[protection["criterion"]]
        rows = (
            [name, *(self._money(effect[key]) for key in ("cost", "risk", "premium"))]
            for name, effect in protection["effects"].items()
        )
        self._table((N_("Protection"), N_("Cost"), risk, N_("Net premium")), rows)
        if protection["frontier"] is None:
            return
        points = (
            [self._money(one["cost"]), self._money(one["risk"]), ", ".join(one["chosen"]) or "—"]
            for one in protection["frontier"]
        )
        self._table((N_("Cost"), risk, N_("Best set at that cost")), points, _MAX_ROWS)
        money = {key: self._money(protection[key]) for key in ("cost", "baseline", "risk")}
        template = N_("Best set: {chosen}. It costs {cost}, and takes the risk from {baseline} to {risk}.")
        self._say(template, chosen=", ".join(protection["chosen"]) or "—", **money)

    def _sweep(self, sweep: Part) -> None:
        for name, series in sweep["outcomes"].items():
            self._say(N_("“{name}” along {parameter}"), name=name, parameter=sweep["parameter"])
            columns = zip(sweep["values"], *series.values(), strict=True)
            self._table(
                (sweep["parameter"], *_MEASURES),
                ([*map(self._number, row[:4]), self._range(row[4:])] for row in columns),
            )

    def _inverse(self, inverse: Part) -> None:
        numbers = {
            "start": inverse["from"],
            "end": inverse["to"],
            "target": inverse["target"],
            "value": inverse["value"],
        }
        shown = {key: self._number(value) for key, value in numbers.items()}
        self._say(
            _INVERSE[inverse["met"] or inverse["status"]],
            outcome=inverse["outcome"],
            parameter=inverse["parameter"],
            **shown,
        )
        if len(inverse["crossings"]) > 1:
            self._say(
                N_("It crosses the target more than once, at {values}."),
                values="; ".join(map(self._number, inverse["crossings"])),
            )
