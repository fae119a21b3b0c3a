"""Typesetting with Typst. Its own fonts cover Latin and Cyrillic; the machine's, if any, serve other scripts."""

import json
import pickle
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.conf import settings

from zos_web.engine.problems import refuse
from zos_web.i18n import N_
from zos_web.reports.documents.layout import Document

SYSTEM_FONTS = True
MAX_SECONDS = 120
_TOO_LARGE = N_("The document is too large to typeset. Shorten the labels, or take the result as XLSX")
_FOLDER = Path(__file__).parent
_ONE_PICTURE_A_PAGE = b"""
#set page(width: auto, height: auto, margin: 0pt)
#json(bytes(sys.inputs.pictures)).map(svg => image(bytes(svg), format: "svg", width: 500pt)).join(pagebreak())
"""


def write_pdf(document: Document) -> bytes:
    return _compile((_FOLDER / "document.typ").read_bytes(), "pdf", document=asdict(document))


def rasterise(pictures: Sequence[str]) -> list[bytes]:
    """SVG to PNG, which every word processor shows."""
    pages = _compile(_ONE_PICTURE_A_PAGE, "png", pictures=pictures) if pictures else []
    return [pages] if isinstance(pages, bytes) else pages


def _compile(source: bytes, output: Any, **data: Any) -> Any:
    inputs = {name: json.dumps(value, ensure_ascii=False) for name, value in data.items()}
    options = {"root": _FOLDER, "ignore_system_fonts": not SYSTEM_FONTS, "format": output, "ppi": 220}
    order = pickle.dumps((settings.ZOS_MEMORY_LIMIT // 2, source, {**options, "sys_inputs": inputs}))
    command = [sys.executable, "-P", str(_FOLDER / "typst_process.py")]
    try:
        done = subprocess.run(command, input=order, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise refuse(_TOO_LARGE) from None
    if done.returncode < 0 or b"MemoryError" in done.stderr:  # a signal is how Typst ends when it is denied memory
        raise refuse(_TOO_LARGE)
    if done.returncode:
        raise RuntimeError(done.stderr.decode(errors="replace"))
    return pickle.loads(done.stdout)
