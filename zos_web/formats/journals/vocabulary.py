"""The words by which columns, journals and their service rows are known. Patterns match `fold`ed text."""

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


MEASURE_UNIT = r"м?к?[гg]/[мmлl]|\bдба?\b|\bdba?\b|\bppm\b|°|\b[кмk]?(?:па|pa)\b|\bлк\b|\blux\b|вт/м|w/m|зв\b|м/с|моль"
UNIT = re.compile(
    rf"[(\[].*[)\]]|(?:тыс\.? ?)?(?:шт|ед|чел|ч|час|часов|дн|дни|дней|сут|мин|чел\W*(?:дн|ч)\w*|pcs|h|hours|days|count"
    rf"|units?|%|-|—)\.?|.{{0,4}}(?:{MEASURE_UNIT}).{{0,4}}|дд\W?мм\W?гг(?:гг)?|yyyy-mm-dd|dd\W?mm\W?yyyy"
)

# A title takes the first field that matches it. Among columns of one field, those of the lowest rank compete.
FIELD_PATTERNS = [
    (name, rank, re.compile(pattern))
    for name, rank, pattern in (
        (
            "date",
            3,
            r"(?:дата|date).*(?:акта|приказа|регистрац|записи|устранен|утвержд|окончан|закрыт|выхода"
            r"|подпис|report|\bend\b)|подпис.*дата",
        ),
        ("date", 1, r"^(?:дата|date)\W*$|^дата,? (?:и )?время\W*$"),
        ("date", 2, r"\bдата\b|\bdate(?:time)?\b|timestamp"),
        (
            "date",
            4,
            r"^(?:отчетный )?(?:месяц|период|квартал|день|число|когда|month|period|quarter|day|when)(?:\W+год)?\W*$",
        ),
        ("year", 1, r"^(?:год|year)\W*$"),
        (
            "days_lost",
            1,
            r"нетрудоспособ|больничн|потер\w+ .*дн|дн\w+ потер|days? (?:lost|off|away)|lost (?:work ?)?days",
        ),
        (
            "trials",
            2,
            r"^(?:всего |число |количество |кол-во )?(?:проведено (?:проверок|осмотров|наблюдений|испытаний))",
        ),
        ("planned", 1, r"заплан|\bплан(?:\b|ов|ир|у\b)|по графику|подлеж\w+|\bplan(?:ned)?\b|scheduled|required"),
        ("failures", 1, r"\bотказ(?:ов|ы|а)?\b|поломок|поломки|неисправностей|failures?\b|breakdowns?|\bfaults\b"),
        (
            "events",
            1,
            r"случа(?:ев|и|ях)|нарушени|неприменени|без сиз|событи[йя]|несоответстви|инцидентов|происшествий|\bтравм\b"
            r"|\bаварий\b|\bevents?\b|violations?|\bcases\b|without ppe|incidents|accidents|injuries|occurrences",
        ),
        (
            "trials",
            1,
            r"чел\w*\W*(?:дн|день|смен|лет|час|ч\b)|(?:person|man|worker)\W?(?:day|year|hour|shift)|\btrials?\b",
        ),
        (
            "hours",
            1,
            r"наработ|моточас|\bчас(?:ов|ы)\b"
            r"|время работы|отработано\W+ч\b|\bhours\b|\bhrs\b|uptime|(?:operating|run) ?time",
        ),
        (
            "held",
            1,
            r"проведен[оы]?\b|\bфакт\b|фактически\b|выполнен[оы]?\b|прошл[ои]"
            r"|проинструктировано|обучено|\bheld\b|\bactual\b|completed|conducted|\bdone\b",
        ),
        (
            "trials",
            2,
            r"наблюдени[йя]|проверок|проверено|осмотров|испытани[йя]|\bсмен\b|запусков|пусков|отработано"
            r"|observations|inspections|checks|demands|\btests\b",
        ),
        ("trials", 3, r"численност|headcount"),
        ("held", 2, r"отметка о (?:прохожд|провед|выполн)|^статус$|^status$|^явка$|attended"),
        (
            "value",
            1,
            r"концентрац|значени|результат\w* (?:измер|замер|анализ)"
            r"|\bvalues?\b|concentration|measure[dm]|\breadings?\b",
        ),
        (
            "value",
            1,
            rf"уровень|температур|давлени|\bдоз[аы]\b|\bшум|вибрац|освещ|запылен"
            r"|содержание\b.*%|\blevel\b|temperature"
            rf"|pressure|\bdose\b|\bnoise\b|{MEASURE_UNIT}",
        ),
        ("value", 2, r"^(?:результат|замер|измерение|показани[ея]|result)\b"),
    )
]
OTHER_DATE = re.compile(r"рожден|birth|приема на|следующ|\bnext\b|поверк|составлен|выгрузк|export|печати")
# Columns that mention a figure and do not hold it.
NOT_A_FIGURE = re.compile(
    r"#|\bномер|^no\b|\bid\b|\bкод\b|\bвид\b|\bтип\b|причин|описани|характер|подпис|примечани|\bместо\b|нарастающ"
    r"|с начала|накоплен|\bне (?:провед|выполн|прош)|без наруш|устранено|внеплан|просто[яйе]|ремонт|\bна отказ|на 1 ?0"
    r"|\bпдк\b|\bпду\b|\bнорм[аы]?\b|норматив|допустим|погрешн|отклонен|неопредел|частот|интенсивн|коэффиц|\bдоля\b"
    r"|cumulative|to date|\btype\b|\bcause|descript|\blimit\b|\brate\b|\bper\b|\bnot\b|unplanned|downtime|uncertainty"
)
SHARE = re.compile(r"%|процент|percent")
SCALES = ((re.compile(r"\bтыс\b|\bтысяч|thousand"), 1e3), (re.compile(r"\bмлн\b|million"), 1e6))
HOUR_SCALES = ((re.compile(r"\bмин\b|\bминут|\bmin(?:utes)?\b"), 1 / 60), (re.compile(r"\bсут(?:ок|ки)?\b"), 24.0))
NOT_HOURS = re.compile(
    r"\bкм\b|цикл|\bдн(?:и|ей|ях)?\b|\bлет\b|\bмес\b|месяцев|\bсмен\b|\bkm\b|cycles|\bdays\b|\byears\b"
)
# Columns in which two different values mean that unlike things were measured.
WHAT_IS_MEASURED = re.compile(r"^ед\w*\W+изм|^units?$|веществ[оа]$|показател[ья]$|фактора?$|параметра?$|^substance$")

BRIEFINGS = re.compile(r"инструкт(?:аж|ир)|обучени|проверк\w+ знаний|briefing|training|induction|instruct(?:or|ed)")
INCIDENTS = re.compile(r"несчастн|пострадав|травм|происшеств|инцидент|\bавари|incident|accident|injur|victim")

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

_TOTAL = (
    r"(?:итого?|всего|сумма|средн(?:ее|яя|ий)|макс(?:имум)?|мин(?:имум)?"
    r"|(?:sub|grand )?totals?|sum|average|mean|max|min|median|std|st\.? ?dev|standard deviation"
    r"|медиана|ско|станд\w*\.? откл\w*|пд[ку]|норма(?:тив)?)"
)
TOTAL_START = re.compile(rf"\W*(?:общий |в )?{_TOTAL}\b|.{{1,30}} (?:итог|total)$")
TOTAL = re.compile(
    r"(?:общий )?(?:итого?|всего|(?:среднее|average)(?= (?:за|по|for) )"
    r"|(?:sub|grand )?totals?)(?: (?:за|по|на|for) .{1,40})?\W*"
)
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
COUNT = re.compile(r"количеств|кол-во|\bчисло\b|\bчел\b|человек|инструктажей|\bcount\b|number of|briefings|attendees")
