"""A cluster's result as readable tables."""

from collections.abc import Sequence
from typing import Any

from zos_web.cli.tables import print_table, printable
from zos_web.engine.cluster import wording
from zos_web.engine.syntax.numbers import show_money, show_number
from zos_web.i18n import N_
from zos_web.locale import translator

_MAX_HEAVIEST = 10


def print_cluster(result: dict[str, Any], language: str) -> None:
    translate = translator(language)

    def show(value: Any, kind: wording.Kind) -> str:
        return show_money(value, language) if kind == "money" else show_number(value, language, plain=True)

    def print_figures(title: str, figures: Sequence[wording.Figure]) -> None:
        rows = [[translate(label), show(value, kind)] for label, value, kind in figures]
        print_table([translate(title), ""], rows)

    print(f"{printable(result['name'])} ({result['currency']})\n")
    print_figures(N_("Cluster"), wording.figures(result))
    if result["classic_tariff"]:
        print_figures(N_("Classic tariff"), wording.tariff_figures(result["classic_tariff"]))
    columns = wording.HEAVIEST_COLUMNS[:4]
    print_table(
        [translate(N_("Heaviest contracts")), *(translate(label) for label, _, _ in columns)],
        [
            [f"{one['index'] + 1}. {one['name']}", *(show(one[key], kind) for _, key, kind in columns)]
            for one in result["heaviest"][:_MAX_HEAVIEST]
        ],
    )
    for text in wording.warnings(result, translate, language):
        print(f"{translate(N_('Warning'))}: {printable(text)}")
