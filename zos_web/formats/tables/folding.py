"""One spelling for the many ways in which a title or a word is typed."""

import re
import unicodedata

from zos_web.formats.tables.numbers import plain_digits
from zos_web.formats.tables.table import Cell

_LOOKALIKES = str.maketrans("aceopxykmthb", "асеорхукмтнв")


def fold(cell: Cell) -> str:
    """Lower case with single spaces, words rejoined across lines, and stray Latin letters in Russian words mended."""
    text = unicodedata.normalize("NFKC", plain_digits(str(cell)[:500]).replace("№", "#")).lower().replace("ё", "е")
    text = re.sub(r"(?<=[а-я])-\s*\n\s*(?=[а-я])", "", text)
    text = re.sub(r"[a-zа-я]+", lambda word: word[0] if word[0].isascii() else word[0].translate(_LOOKALIKES), text)
    return " ".join(re.sub(r"(?<=[a-zа-я])_(?=[a-zа-я])", " ", text).split())
