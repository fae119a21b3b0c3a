"""The flags of `zos calc`, and the engine's options that they stand for."""

import argparse
from typing import Any

from zos_web.engine.model.options import DEFAULT_NODE_LIMIT, DEFAULT_TIME_LIMIT, EXTRAS, Options
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.syntax.numbers import parse_number
from zos_web.engine.validation import validate_options
from zos_web.i18n import N_

# Flags that act on one model's analysis, and so have no meaning for a cluster.
MODEL_FLAGS = ("with", "set", "exclude", "certain", "event", "budget", "sweep", "inverse", "target", "view", "turn")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a model or cluster file, or Open-PSA XML; - reads standard input")
    add("--json", action="store_true", help="one line of JSON for each model, in place of tables")
    add("--with", action="append", metavar="LIST", help=f"any of {','.join(EXTRAS)}")
    add(
        "--set",
        action="append",
        metavar="NAME=NUMBER",
        help="a parameter's value, or a precondition's probability or frequency",
    )
    add("--exclude", action="append", metavar="NAME", help="what if this precondition never holds")
    add("--certain", action="append", metavar="NAME", help="what if this precondition always holds")
    add("--event", action="append", metavar="NAME", help="analyse a derived event as an outcome")
    add("--budget", metavar="X", help="find the best set of protections that costs at most X")
    add("--sweep", metavar="PARAMETER=FROM:TO[:POINTS[:log]]", help="the outcomes along a parameter")
    add("--inverse", metavar="PARAMETER[=FROM:TO]", help="find the parameter's value that meets --target")
    add(
        "--target",
        metavar="OUTCOME[.MEASURE]=NUMBER",
        help="MEASURE: probability, frequency, possibility, necessity, upper_bound",
    )
    add("--view", action="append", metavar="KIND", help="show a view of each outcome, such as dnf or polynomial")
    add("--turn", action="store_true", help="turn the model from failure to success, or back")
    add("--top", type=int, metavar="N", help="how many paths and barriers to list (10)")
    add("--trials", type=int, metavar="N", help="trials of the simulation (200000) and the uncertainty (32768)")
    add("--seed", type=int, metavar="N", help="seed of those trials (1)")
    add("--mission-time", metavar="HOURS", help="for Open-PSA files (8760)")
    add("--time-limit", metavar="S", help=f"seconds for each model ({DEFAULT_TIME_LIMIT:g}); past them, bounds only")
    add("--node-limit", type=int, metavar="N", help=f"nodes of a decision diagram ({DEFAULT_NODE_LIMIT})")


def flag_number(flags: argparse.Namespace, flag: str, text: str) -> float:
    try:
        return parse_number(text, flags.lang)
    except InputError as error:
        raise error.under(f"--{flag}") from None


def _budget(flags: argparse.Namespace) -> float | str:
    from zos_web.engine.syntax.money import as_written, parse_money

    try:
        return as_written(parse_money(flags.budget, flags.lang))
    except InputError as error:
        raise error.under("--budget") from None


def options_for(flags: argparse.Namespace, model: Model) -> Options:
    given = vars(flags)
    document: dict[str, Any] = {
        key: given[key] for key in ("top", "trials", "seed", "node_limit") if given[key] is not None
    }
    if flags.budget is not None:
        document["budget"] = _budget(flags)
    if flags.time_limit is not None:
        document["time_limit"] = flag_number(flags, "time-limit", flags.time_limit)
    for flag, key in (("with", "with"), ("exclude", "exclude"), ("certain", "certain"), ("event", "events")):
        document[key] = [word.strip() for words in given[flag] or () for word in words.split(",")]
    document["set"] = dict(_setting(flags, text, model) for text in flags.set or ())
    if flags.sweep:
        document["sweep"] = _sweep(flags)
    if flags.inverse or flags.target:
        document["inverse"] = _inverse(flags)
    document = {key: value for key, value in document.items() if value not in ([], {})}
    # With nothing to check, the checker need not be built, which takes longer than computing a small model.
    return validate_options(document, model) if document else Options.model_construct()


def _malformed(flag: str, form: str) -> InputError:
    return refuse(N_("write it as {form}"), f"--{flag}", form=form)


def _setting(flags: argparse.Namespace, text: str, model: Model) -> tuple[str, Any]:
    name, equals, number = (part.strip() for part in text.partition("="))
    if not equals:
        raise _malformed("set", "--set NAME=NUMBER")
    value = flag_number(flags, "set", number)
    if name in model.parameters or name not in model.preconditions:
        return name, value
    return name, {"probability" if model.preconditions[name].frequency is None else "frequency": value}


def _sweep(flags: argparse.Namespace) -> dict[str, Any]:
    parameter, _, rest = flags.sweep.partition("=")
    parts = rest.split(":")
    if not 2 <= len(parts) <= 4 or (parts[2:] and not (parts[2].isdecimal() and len(parts[2]) < 10)):
        raise _malformed("sweep", "--sweep PARAMETER=FROM:TO[:POINTS[:log]]")
    values = [*(flag_number(flags, "sweep", part) for part in parts[:2]), *map(int, parts[2:3]), *parts[3:]]
    return {"parameter": parameter, **dict(zip(("from", "to", "points", "scale"), values, strict=False))}


def _inverse(flags: argparse.Namespace) -> dict[str, Any]:
    parameter, ranged, span = (flags.inverse or "").partition("=")
    subject, equals, target = (flags.target or "").partition("=")
    if not parameter or not equals or (ranged and span.count(":") != 1):
        raise _malformed("inverse", "--inverse PARAMETER[=FROM:TO] --target OUTCOME[.MEASURE]=NUMBER")
    outcome, _, measure = subject.partition(".")
    ends = [flag_number(flags, "inverse", end) for end in span.split(":")] if ranged else []
    return {
        "parameter": parameter,
        "outcome": outcome,
        **({"measure": measure} if measure else {}),
        "target": flag_number(flags, "target", target),
        **dict(zip(("from", "to"), ends, strict=False)),
    }
