"""The words that stand for figures, and those that mark a row as no entry. Patterns match lower-case text."""

import re

# What may follow a figure in its cell.
_PIECES = r"шт|ед|чел(?:овека?)?|раза?|случа(?:й|я|ев)|отказ(?:а|ов)?|чел\W*дн\w*|pcs"
SUFFIXES = {
    name: re.compile(rf"(?<=\d) ?(?:{words})\.?$")
    for name, words in {
        "days_lost": r"(?:(?:к|кал|календарн\w+|р|раб|рабоч\w+)[./ ]*)?(?:д|дн|день|дня|дней|сут(?:ок|ки)?)|d|days?",
        "hours": r"ч|час(?:а|ов)?|м/ч|моточас\w*|h|hrs?|hours?",
        **dict.fromkeys(("trials", "events", "planned", "held", "failures"), _PIECES),
    }.items()
}
NOTHING = re.compile(r"[-–—−]+|нет|не (?:было|выявлено|обнаружено)|отсутству[ею]т|без потери.*|none|no|nil")
YES = re.compile(r"да|\+|(?:проведен|пройден|выполнен)[оа]?|прош(?:ел|ла)|yes|true|held|done|completed|passed")
NO = re.compile(r"не ?(?:проведен|пройден|выполнен|прош|явил|явк)\w*|отсутствовал\w*|false|missed|absent|not \w+")
DITTO = re.compile(r"[-–— ]*(?:[\"»«”“〃]|//|'')+[-–— ]*|то же|ditto")

BELOW_DETECTION = re.compile(r"[<>≤≥]|менее|ниже|не обнаруж|н/о|следы|below|not detected|n/?d$")

_SUM = r"итого?|всего|(?:sub|grand )?totals?"
_STATISTIC = (
    r"средн(?:ее|яя|ий)|ср\. ?знач\w*|макс(?:имум|имальн\w+)?|мин(?:имум|имальн\w+)?|медиана|ско|станд\w*\.? откл\w*"
    r"|пд[ку]|average|avg|mean|max(?:imum)?|min(?:imum)?|median|std|st\.? ?dev|standard deviation"
)
# «Средний цех» is a name, so only some words may follow.
STATISTIC = re.compile(
    rf"\W*(?:{_STATISTIC})(?:\W*|[,:(].*|\.? (?:за|по|for|of|знач|арифм|концентр|уровень|value|level|\().*)"
)
TOTAL_START = re.compile(
    rf"\W*(?:общий |в )?(?:{_SUM}|сумма|sum|норма(?:тив)?)\b|.{{1,30}} (?:итог|total)$|(?:{STATISTIC.pattern})$"
)
TOTAL = re.compile(
    rf"(?:общий )?(?:{_SUM}|(?:среднее|average)(?= (?:за|по|for) ))(?: (?:за|по|на|for) .{{1,40}})?\W*"
    r"|итого\b.{1,40}"
)
NAMED_TOTAL = re.compile(
    rf"(?:{_SUM})\b.*|.{{1,40}}\W(?:{_SUM})\W*|(?:[σ∑]|сумма|перенос|с начала года"
    r"|за (?:\d+ )?(?:год|мес|кварт|период)\w*"
    r"|(?:в целом )?по (?:заводу|предприятию|организации)|sum|overall|ytd|all sites|(?:carried|brought) forward)\W*"
)
PART = re.compile(r"\W*(?:в т\. ?ч\b|в том числе|из них|of which|including|incl\.)")
ANNULLED = re.compile(
    r"аннулир|запись ошибочн|ошибочная запись|недействительн|\bдубль\b|entered in error|^(?:void|duplicate)"
)
NO_INCIDENTS = re.compile(
    r"(?:случаев|происшествий|инцидентов|\bнс) (?:нет|не (?:было|зарегистр|зафиксир|произош|допущ))"
    r"|^(?:no (?:incidents|accidents)|nil return)"
)
NOT_HELD = re.compile(
    r"^(?:не ?яв(?:ил|к)\w+|не (?:провед[её]н|пройден|прош[её]?л|состоял)\w*|отмен[её]н\w*|перенес[её]н\w*"
    r"|отсутствовал\w*|no.show|absent|cancell?ed|postponed|missed|did not attend)\W*(?:\(.*)?$"
)
# As the only words in a row of incidents.
NO_CASE = re.compile(r"нет|не (?:было|зарегистрировано|зафиксировано)|none|nil")
SIGNATURE = re.compile(
    r"(?:состави(?:л|ла|тель)|проверила?|утвердила?|утверждаю|согласовано|исполнитель|исп\.|подпись|\(подпись|м\. ?п\."
    r"|журнал (?:вел|окончен|начат|закрыт|проверен)|ответственн\w+(?: за ведение|:)|пронумеровано|в журнале пронум"
    r"|дата (?:составлен|заполнен)\w+|примечани[ея]|(?:prepared|checked|approved|compiled) by|signed|signature)(?!\w)"
)
# These also stand in entries, so they mark a signature only below the last entry.
POSITION = re.compile(
    r"ответственн|начальник|руководител|директор|инженер|специалист|мастер\b|механик|энергетик|заведующ|председател"
    r"|manager|engineer|supervisor|officer|responsible|___"
)
