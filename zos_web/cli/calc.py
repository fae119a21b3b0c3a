"""`zos calc`: computes files, with no database and without Django.

Start-up is most of a small run, so what only some runs need is imported where it is used.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from zos_web.cli.calc_options import MODEL_FLAGS, add_arguments, flag_number, options_for
from zos_web.cli.files import read_file
from zos_web.cli.main import BAD_INPUT, report
from zos_web.cli.progress import progress_line
from zos_web.cli.tables import printable
from zos_web.engine.analysis import compute
from zos_web.engine.budget import Progress
from zos_web.engine.model.options import DEFAULT_TIME_LIMIT, Options
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.results import ResultWarning
from zos_web.engine.schema.fields import NOT_POSITIVE
from zos_web.engine.validation import validate
from zos_web.engine.warning_codes import describe
from zos_web.formats.model_file import parse_model_file
from zos_web.formats.text import is_xml
from zos_web.i18n import N_
from zos_web.locale import translator

__all__ = ["add_arguments", "run"]

# A computed file is the function that prints it, which is called once the line of progress is gone.
Output = Callable[[], None]
Work = Callable[[argparse.Namespace, Progress | None], Output]


def run(flags: argparse.Namespace) -> int:
    """A refused file does not stop the others."""
    status, files = 0, {}
    for name in dict.fromkeys(flags.files):
        try:
            files[name] = read_file(name)
        except InputError as error:
            report(error, flags.lang)
            status = BAD_INPUT
    for name, work in _work([name for name in flags.files if name in files], files):
        try:
            with progress_line(name, flags.lang) as progress:
                output = work(flags, progress)
        except InputError as error:
            report(InputError(replace(problem, file=problem.file or name) for problem in error.problems), flags.lang)
            status = BAD_INPUT
        except MemoryError:
            template = N_("the memory ran out. Allow the process more, or set a lower --node-limit")
            report(InputError([Problem(template, file=name)]), flags.lang)
            status = BAD_INPUT
        else:
            output()
    return status


def _work(names: list[str], files: Mapping[str, bytes]) -> Iterator[tuple[str, Work]]:
    """In the order given. Open-PSA files that are parts of one model count as one."""
    trees = [(name, data) for name, data in files.items() if is_xml(data)]
    models = {}
    if trees:
        from zos_web.formats.openpsa import split_models

        models = {parts[0].name: parts for parts in split_models(trees)}
    for name in names:
        if name in models:
            yield name, partial(_tree, models[name])
        elif not is_xml(files[name]):
            yield name, partial(_document, files[name])


def _tree(files: list[Any], flags: argparse.Namespace, progress: Progress | None) -> Output:
    from zos_web.formats.openpsa import read_openpsa

    hours = None if flags.mission_time is None else flag_number(flags, "mission-time", flags.mission_time)
    imported = read_openpsa(files, mission_time=hours)
    model = imported.validate()
    return _model(_turned(imported.document) if flags.turn else model, imported.warnings, flags, progress)


def _document(data: bytes, flags: argparse.Namespace, progress: Progress | None) -> Output:
    document = parse_model_file(data)
    if flags.mission_time is not None:
        raise refuse(N_("this flag is for Open-PSA files. In a model file, use --set"), "--mission-time")
    if isinstance(document, dict) and str(document.get("format")).startswith("zos-cluster/"):
        return _cluster(document, flags, progress)
    model = validate(document)
    return _model(_turned(document) if flags.turn else model, [], flags, progress)


def _turned(document: dict[str, Any]) -> Model:
    from zos_web.engine.views.turning import turn

    return validate(turn(document))


def _cluster(document: dict[str, Any], flags: argparse.Namespace, progress: Progress | None) -> Output:
    from zos_web.engine.cluster import compute_cluster

    for flag in MODEL_FLAGS:
        if vars(flags)[flag]:
            raise refuse(N_("this flag does not apply to a cluster"), f"--{flag}")
    seconds = DEFAULT_TIME_LIMIT if flags.time_limit is None else flag_number(flags, "time-limit", flags.time_limit)
    if seconds <= 0:
        raise refuse(NOT_POSITIVE, "--time-limit", value=flags.time_limit)
    result = compute_cluster(document, time_limit=seconds, progress=progress)
    if flags.json:
        return partial(_print_json, result)
    from zos_web.cli.result_tables import print_cluster

    return partial(print_cluster, result, flags.lang)


def _model(model: Model, warnings: list[ResultWarning], flags: argparse.Namespace, progress: Progress | None) -> Output:
    options = options_for(flags, model)
    if flags.view and (options.set or options.exclude or options.certain):
        raise refuse(N_("a view shows the model as it is written, so it does not go with a what-if"), "--view")
    views = _views(model, options, flags) if flags.view else {}
    result = compute(model, options, progress)
    result["warnings"] += warnings
    if flags.json:
        with_views = {name: {**result["outcomes"][name], "views": shown} for name, shown in views.items()}
        return partial(_print_json, {**result, "outcomes": {**result["outcomes"], **with_views}})
    if flags.view:
        return partial(_print_views, views, result["warnings"], flags.lang)
    from zos_web.cli.result_tables import print_run

    return partial(print_run, model, result, options, flags.lang)


def _views(model: Model, options: Options, flags: argparse.Namespace) -> dict[str, dict[str, str]]:
    from zos_web.engine.views import view

    names = [*model.outcomes, *options.events]
    kinds = [kind.strip() for words in flags.view for kind in words.split(",")]
    translate = translator(flags.lang)
    seconds = options.time_limit / max(1, len(names) * len(kinds))
    return {
        name: {
            kind: view(model, name, kind, translate, language=flags.lang, seconds=seconds).as_text() for kind in kinds
        }
        for name in names
    }


def _print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, ensure_ascii=not _writes_utf8(), allow_nan=False), flush=True)


def _print_views(views: dict[str, dict[str, str]], warnings: list[ResultWarning], language: str) -> None:
    for name, shown in views.items():
        for text in shown.values():
            print(printable(f"{name} — {text}"), end="\n\n")
    for warning in warnings:
        print(printable(f"! {describe(warning, translator(language), language)}"), file=sys.stderr)


def _writes_utf8() -> bool:
    return (sys.stdout.encoding or "").lower().replace("-", "") == "utf8"
