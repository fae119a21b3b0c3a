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
YES = re.compile(
    r"да|\+|[xхv✓✔]|attended|(?:проведен|пройден|выполнен)[оа]?|прош(?:ел|ла)|yes|true|held|done|completed|passed"
)
NO = re.compile(r"не ?(?:проведен|пройден|выполнен|прош|явил|явк)\w*|отсутствовал\w*|false|missed|absent|not \w+")
DITTO = re.compile(r"[-–— ]*(?:[\"»«”“〃]|//|'')+[-–— ]*|то же|ditto")

# A tick in a column of its own.
MARK = re.compile(r"[xхv✓✔☑√]|да|yes|y|true|истина|\+")
YES_OR_NO = re.compile(rf"{MARK.pattern}|нет|no|n|false|ложь")
FAILED = re.compile(
    r"отказ(?:ал[аои]?)?|выш(?:ел|л[аои]) из строя|не ?исправ(?:ен|н[аоы])"
    r"|не ?(?:сработал|запустил|годен|удач|успеш)\w*"
    r"|сломан[аоы]?|поломка|fail(?:ed|ure)?(?: to \w+)?|f|broken|dead"
)
RUNNING = re.compile(
    r"работает|в работе|в эксплуатации|исправ(?:ен|н[аоы])|работоспособ\w+|без отказа|не отказал[аои]?|нет отказа"
    r"|(?:цензур|приостан|сработал|запустил|успе[хш])\w*|снят[аоы]?(?: (?:исправн\w+|без отказа|с испытаний|планово))?"
    r"|годен|норма"
    r"|suspen(?:ded|sion)|(?:right.)?censored|surviv\w+|(?:still )?(?:running|working|operating)|in (?:service"
    r"|operation)"
    r"|not failed|no failure|operational|ok|pass(?:ed)?|success\w*|[sc]"
)
NO_FAILURE = re.compile(r"без отказ|отказов (?:нет|не было)|нет отказ|^no (?:failure|fault)s?\W*$")
PENDING = re.compile(r"просрочен\w*|отменен\w*|перенесен\w*|ожида\w+|overdue|pending|cancell?ed|postponed|no.show")
# Before a date in the column of those on which things were done.
INTENDED = re.compile(r"план|срок|\bдо\b|назначен|\bdue\b|plan|schedul")
FATAL = re.compile(
    r"(?<!не)(?<!не )(?<!без )(?<!нет )(?:смертельн|летальн|\bсмерть|погиб)(?![^,;.]{0,25}\b(?:нет|не было)\b)"
    r"|\bумер(?:ла)?\b|скончал"
    r"|(?<!non)(?<!non.)(?<!not )(?<!no )\b(?:fatal|death)|\bdied\b|deceased|killed"
)
DEATHS_IN_TEXT = re.compile(
    r"погиб(?:л[ио]|ших):? (\d{1,3})(?=[.,;]?$|[.,;] | (?:чел|раб|сотр))|(?<![\d.])(\d{1,3}) погибших"
)
# Beside these, a number of days is only a part of the time.
LONGER_THAN_DAYS = re.compile(r"\d ?(?:мес|нед|month|week)")
DAYS_IN_TEXT = re.compile(
    r"(?<![\d.,-])(\d{1,4}) ?(?:(?:к|кал|календарн\w+|р|раб|рабоч\w+|calendar|work\w*|lost)[./ ]*)?"
    r"(?:д|дн|день|дня|дней|сут(?:ок|ки)?|d|days?)\b"
)

# A value under the detection limit, with no limit given.
NOT_DETECTED = re.compile(
    r"(?:н ?[/.] ?о|не обн\w*|не выявлен\w*|отс|отсутству[ею]т|следы|n[/.]?d|not? detect\w*|non.?detect\w*|bdl|bql"
    r"|traces?"
    r"|(?:<|менее|ниже|меньше|below|less than)(?!.*(?:пд[ку]|норм|допустим|[wop]el\b|tlv)) ?(?:[^\W\d]+ ?){1,4})\.?"
)
NOT_MEASURED = re.compile(
    r"[-–—−]+|н/д|нет данных|не (?:измер|отбир|провод|определял)\w*|n/?a|nan|null|no data|not (?:measured|sampled)"
)
UNDER_FLAG = re.compile(rf"[<≤]=?|uj?|менее|да|yes|true|{NOT_DETECTED.pattern}")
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
    rf"\W*(?:общий |в )?(?:{_SUM}|сумма|sum|норма(?:тив)?)\b|.{{1,30}} (?:итог|totals?)$|(?:{STATISTIC.pattern})$"
)
TOTAL = re.compile(
    rf"(?:общий )?(?:{_SUM}|(?:среднее|average)(?= (?:за|по|for) ))(?: (?:за|по|на|for) .{{1,40}})?\W*"
    r"|всего:? \d+ (?:несчастн|случа|происшеств|нс\b|инструктаж|отказ).{0,30}|итого\b.{1,40}|page totals?\W*"
)
NAMED_TOTAL = re.compile(
    rf"(?:{_SUM})\b.*|.{{1,40}}\W(?:{_SUM})\W*|(?:[σ∑]|сумма|перенос|с начала года"
    r"|.{1,30} в целом|за (?:\d+ )?(?:год|мес|кварт|период)\w*"
    r"|(?:в целом )?по (?:заводу|предприятию|организации)|sum|overall|ytd|all sites|(?:carried|brought) forward)\W*"
)
# «Иванов И.И., Петров П.П.», or full names, as they are typed.
_FULL_NAME = r"[A-ZА-ЯЁ][\w-]{0,30}[. ]{1,2}[A-ZА-ЯЁ][\w. -]{0,50}?"
SEVERAL_NAMES = re.compile(rf"{_FULL_NAME}(?:[,;\n] ?| и | and ){_FULL_NAME}")
PART = re.compile(r"\W*(?:в т\. ?ч\b|в том числе|из них|of which|including|incl\.)")
ANNULLED = re.compile(
    r"аннулир|запись ошибочн|ошибочная запись|недействительн|\bдубль\b|entered in error|^(?:void|duplicate)"
)
NO_INCIDENTS = re.compile(
    r"(?:случаев|происшествий|инцидентов|\bнс) (?:нет|не (?:было|зарегистр|зафиксир|произош|допущ))"
    r"|^без (?:происшествий|замечаний)\W*$|^замечаний нет\W*$|^(?:no (?:incidents|accidents)|nil return)"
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
