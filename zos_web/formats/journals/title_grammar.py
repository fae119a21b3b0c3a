"""How much of a title is understood.

No list can hold every word, so an unknown word is judged by where it stands. As the head of the phrase it names another
thing: “Failure code”, «Длительность отказа». Depending on the known word, it only says whose they are: “Pump failures”,
«Отказов насоса». As a participle or after a preposition it may change the meaning, and the title is doubted.
"""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

from zos_web.formats.journals import title_words
from zos_web.formats.tables.units import factor_in


class Standing(IntEnum):
    TRUSTED = 0
    DOUBTED = 1
    OTHER = 2


_WORD = re.compile(r"[^\W_]+(?:-во\b|-\d+)?")
_SEGMENTS = re.compile(r"[,;:()\[\]]| [-–—] ")
_PLAIN = re.compile(
    r"кол|кол-во|количеств\w|числ[оа]|всего|итого|общ\w\w|суммарн\w+|фактическ\w+|шт|ед|раз|чел|человек\w*|и|или"
    r"|(?:выявл|обнаруж|зарегистрир|зафиксир|учт|произош|допущ|отмеч|отработа|провед|выполн)\w+"
    r"|несчастн\w+|производств\w+|рабоч\w+|работ[аые]|средне\w+|средн\w\w|списочн\w+|отчетн\w+|текущ\w+"
    r"|период\w*|месяц\w*|квартал\w*|год[ау]?|г|смену|неделю|график\w*|эксплуатации|трудоспособности|потерей|сиз"
    r"|number|no|num|n|count|qty|quantity|total|all|actual|pcs|units?|the|a|and|or|this|work(?:ed|ing)?|related|ppe"
    r"|re(?:cord|port)(?:ed|able)|observed|detected|found|logged|occurred|performed|made|annual|monthly|average|avg"
    r"|period|month|quarter|year|week|lost|time|operat(?:ing|ion|ional)|run|running|service|exposure|osha|safety"
    r"|persons?|people|маш|м"
)
# Whose hours they are.
_MACHINES = re.compile(
    r"(?:оборудован|насос|агрегат|двигател|компрессор|станк|установ|машин|парк|кран|котл|турбин|генератор)\w*"
    r"|equipment|pumps?|engines?|motors?|compressors?|machines?|fleet|plant|cranes?|boilers?|turbines?|generators?"
)
_TIME = re.compile(r"ч|час\w*|мин\w{0,4}|сут\w*|дн\w*|день|h|hrs?|hours?|min(?:utes)?|days?")
_TIME_WORD = re.compile(f"^(?:{_TIME.pattern})$")
_MONEY = re.compile(r"руб\w*|usd|eur|rub")
_PREPOSITIONS = {
    *("без", "в", "для", "до", "за", "из", "к", "между", "на", "от", "по", "после", "при", "с", "со", "у"),
    *("after", "at", "before", "between", "by", "due", "during", "for", "from", "in", "of", "on", "to", "with"),
    *("without", "until"),
}
# “Checks with violations” counts checks on which the thing happened.
_SELECTING = {"с", "со", "без", "with", "without"}
_QUALIFYING = re.compile(
    r"[а-я]{3,}(?:[ыи][хейм]|[ая]я|[ое]е|[ое]го|[ае]но|ыто|ято|[аи]ло)|[a-z]{3,}(?:ed|[ai]ble|est)"
)
_GENITIVE = re.compile(r".*(?:ов|ев|[ие]й|ок|отказа|наработки|плана|травмы?|смен|численности)")
_COUNTS = ("events", "failures", "victims", "deaths")


@lru_cache(maxsize=4096)
def standing(tiers: tuple[str, ...], name: str, pattern: re.Pattern[str]) -> Standing:
    """Of a folded title, in which `pattern` found the field `name`. A header of several rows gives it several tiers."""
    own = next((at for at in reversed(range(len(tiers))) if pattern.search(tiers[at])), None)
    text = factor_in(" ".join(tiers) if own is None else ", ".join(tiers[own:])).rest
    if not (found := pattern.search(text)):
        return Standing.DOUBTED
    start = max((mark.end() for mark in _SEGMENTS.finditer(text, 0, found.start())), default=0)
    end = mark.start() if (mark := _SEGMENTS.search(text, found.end())) else len(text)
    words = list(_WORD.finditer(text, start, end))
    before = [word[0] for word in words if word.end() <= found.start()]
    after = [word[0] for word in words if word.start() >= found.end()]
    known = [word[0] for word in words][len(before) : len(words) - len(after)] or [found[0]]
    earlier, later = _WORD.findall(text[:start]), _WORD.findall(text[end:])
    if name in _COUNTS and any(_TIME.fullmatch(word) or _MONEY.fullmatch(word) for word in later):
        return Standing.OTHER
    doubted = _unknown(later, name)
    if all(_TIME.fullmatch(word) or word.startswith(("чел", "person", "man")) for word in known):
        # Only the unit is known, so any other word says what the time was spent on.
        others = _unknown([*earlier, *before, *after], name)
        return Standing(bool(doubted or [word for word in others if not _MACHINES.fullmatch(word)]))
    return max(Standing(bool(doubted)), _before(before, known, name), _after(after, name))


def _before(words: Sequence[str], known: Sequence[str], name: str) -> Standing:
    if _SELECTING & {*words[-1:], known[0]}:
        return Standing.TRUSTED
    worst = Standing.TRUSTED
    for at, word in enumerate(words):
        governs = bool(_PREPOSITIONS.intersection(words[at + 1 :]))
        if not _unknown([word], name) and not (governs and word == "time" and name in _COUNTS):
            continue
        if _QUALIFYING.fullmatch(word) and not (word.endswith(("ние", "тие")) or governs):
            worst = Standing.DOUBTED
        elif governs or (not word.isascii() and _GENITIVE.fullmatch(known[0])):
            return Standing.OTHER
    return worst


def _after(words: Sequence[str], name: str) -> Standing:
    worst = Standing.TRUSTED
    for at, word in enumerate(words):
        if _PREPOSITIONS.intersection(words[:at]):
            if words[at - 1] != "of" and _unknown([word], name) and not _MACHINES.fullmatch(word):
                worst = Standing.DOUBTED
        elif not _unknown([word], name) and not (word == "time" and name in _COUNTS):
            continue
        elif word.isascii() and not _MACHINES.fullmatch(word):
            if not _QUALIFYING.fullmatch(word):
                return Standing.OTHER
            worst = Standing.DOUBTED
        elif re.search(r"(?:[ае]но|ыто|ято|[аи]ло|(?:нн|ем|т)ых)$", word) or _MONEY.fullmatch(word):
            worst = Standing.DOUBTED
    return worst


def _unknown(words: Sequence[str], name: str) -> list[str]:
    patterns = [pattern for field, _, pattern in title_words.FIELD_PATTERNS if field == name]
    patterns += [title_words.INCIDENTS] if name in _COUNTS else [_TIME_WORD, title_words.BRIEFINGS]
    return [
        word
        for word in words
        if not (word in _PREPOSITIONS or _PLAIN.fullmatch(word) or _is_name(word))
        and not any(pattern.search(word) for pattern in patterns)
    ]


def _is_name(word: str) -> bool:
    """Such as Н-1, or the letter of a column."""
    return any(map(str.isdigit, word)) or (len(word) == 1 and not _TIME.fullmatch(word))
