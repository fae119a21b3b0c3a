"""Bytes to text, however the file was saved."""

import codecs
import math
import re
from collections import Counter
from itertools import islice, pairwise

from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.i18n import N_

ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r", "mac-cyrillic", "cp1252")

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# The logarithm of how often each code page is met, against cp1251.
_CODE_PAGES = {"cp1251": 0.0, "cp866": -1.0, "cp1252": -2.0, "koi8-r": -7.0, "mac-cyrillic": -7.0}
_PER_THOUSAND = (110, 85, 80, 74, 67, 63, 55, 47, 45, 44, 35, 32, 30, 28, 26, 20, 19, 17, 17, 16, 16, 14, 12, 10, 9, 7)
_RUSSIAN = dict.fromkeys("юцщэфъё", 4) | dict(zip("оеаинтсрвлкмдпуяыьгзбчйхжш", _PER_THOUSAND, strict=True))
_SIGNS = "\u00a0«»№—–°·“”„’…±µ§•²³×"
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüß"
_DECISIVE = math.log(20)
_SAMPLE = 1 << 16


class UnknownEncoding(InputError):
    """The bytes read about as well in each of `choices`."""

    def __init__(self, readings: dict[str, str], line: int) -> None:
        self.choices = tuple(readings)
        template = N_("The encoding is unclear: the text reads as {readings}. Save the file as UTF-8")
        shown = " / ".join(f"“{text}” ({name})" for name, text in readings.items())
        super().__init__([Problem(template, {"readings": shown}, line=line)])


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text without its byte-order mark. A mark outranks `encoding`; with neither, the bytes decide."""
    name = next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding or _detect(data)
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(name, "replace").count("\n") + 1
        template = N_("The text is not valid {encoding}. Save the file again as UTF-8")
        raise InputError([Problem(template, {"encoding": name}, line=line)]) from None
    except (LookupError, ValueError):
        raise refuse(
            N_("The encoding “{name}” is unknown. Choose from {known}"), name=name, known=", ".join(ENCODINGS)
        ) from None
    # DOS programs end a file with Ctrl+Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError([Problem(N_("The file holds a NUL character, so it is damaged or is not text"), line=line)])
    return text


def is_xml(data: bytes) -> bool:
    return data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def _detect(data: bytes) -> str:
    head = data[:_SAMPLE]
    # In UTF-16 every other byte is 0 for a Latin character and 4 for a Cyrillic one.
    for name, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high.count(0) + high.count(4) > len(high) / 2:
            return name
    try:
        data.decode()
    except UnicodeDecodeError:
        # Mostly sound UTF-8 is damaged UTF-8, which a code page would turn into nonsense without a word.
        lenient = data.decode(errors="replace")
        damaged = lenient.count("\ufffd")
        sound = len(lenient) - len(lenient.encode("ascii", "ignore")) - damaged
        if b"\0" in data:
            return "latin-1"  # Any will do: the NUL is refused next.
        return "utf-8" if sound > damaged else _code_page(data)
    return "utf-8"


def _code_page(data: bytes) -> str:
    found = list(islice(re.finditer(rb"[\x80-\xff]{1,40}", data), 1000))
    words = Counter(data[max(0, word.start() - 1) : word.end() + 1] for word in found)
    scores = {
        name: prior + sum(count * _likelihood(word.decode(name, "replace")) for word, count in words.items())
        for name, prior in _CODE_PAGES.items()
    }
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    for rival in others:
        if scores[best] - scores[rival] >= _DECISIVE:
            break
        for word in found:
            readings = {name: word[0].decode(name, "replace") for name in (best, rival)}
            if readings[best] != readings[rival]:
                raise UnknownEncoding(readings, data.count(b"\n", 0, word.start()) + 1)
    return best


def _likelihood(word: str) -> float:
    """The logarithm of how likely a person is to write this word."""
    score = 0.0
    for letter in word:
        if not letter.isascii():
            usual = 10 if letter in _SIGNS or letter.lower() in _WESTERN else 0.005
            score += math.log(_RUSSIAN.get(letter.lower(), usual))
    for pair in pairwise(word):
        russian = sum(letter.lower() in _RUSSIAN for letter in pair)
        if russian == 1 and any(letter.isascii() and letter.isalnum() for letter in pair):
            score -= 4
        if all(letter.lower() in _WESTERN for letter in pair) or (pair[0].islower() and pair[1].isupper()):
            score -= 4
    return score
