"""Typesetting with Typst. Its own fonts cover Latin and Cyrillic; the machine's, if any, serve other scripts."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import typst

from zos_web.reports.documents.layout import Document

_FOLDER = Path(__file__).parent
_ONE_PICTURE_A_PAGE = b"""
#set page(width: auto, height: auto, margin: 0pt)
#json(bytes(sys.inputs.pictures)).map(svg => image(bytes(svg), format: "svg", width: 500pt)).join(pagebreak())
"""


@cache
def fonts() -> typst.Fonts:
    return typst.Fonts()


def write_pdf(document: Document) -> bytes:
    return _compile((_FOLDER / "document.typ").read_bytes(), "pdf", document=asdict(document))


def rasterise(pictures: Sequence[str]) -> list[bytes]:
    """SVG to PNG, which every word processor shows."""
    pages = _compile(_ONE_PICTURE_A_PAGE, "png", pictures=pictures) if pictures else []
    return [pages] if isinstance(pages, bytes) else pages


def _compile(source: bytes, output: Any, **data: Any) -> Any:
    inputs = {name: json.dumps(value, ensure_ascii=False) for name, value in data.items()}
    return typst.compile(source, root=_FOLDER, font_paths=fonts(), format=output, ppi=220, sys_inputs=inputs)  # type: ignore[type-var]
