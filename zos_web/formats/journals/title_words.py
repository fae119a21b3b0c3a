"""The words by which journals and their columns are known. Patterns match folded text."""

import re

MEASURE_UNIT = r"м?к?[гg]/[мmлl]|\bдба?\b|\bdba?\b|\bppm\b|°|\b[кмk]?(?:па|pa)\b|\bлк\b|\blux\b|вт/м|w/m|зв\b|м/с|моль"
UNIT = re.compile(
    rf"[(\[].*[)\]]|(?:тыс\.? ?)?(?:шт|ед|чел|ч|час|часов|дн|дни|дней|сут|мин|чел\W*(?:дн|ч)\w*|pcs|h|hours|days|count"
    rf"|units?|%|-|—)\.?|.{{0,4}}(?:{MEASURE_UNIT}).{{0,4}}|дд\W?мм\W?гг(?:гг)?|yyyy-mm-dd|dd\W?mm\W?yyyy"
)

_PERSON_TIME = r"чел\w*\W*(?:дн|день|смен|лет|час|ч\b)|(?:person|man|worker)\W?(?:day|year|hour|shift)"
# Columns of a summary, which a list of single incidents does not have.
EXPOSURE = re.compile(rf"{_PERSON_TIME}|численност|headcount|hours worked")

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
            r"|\bаварий\b|\bevents?\b|violations?|\bcases\b|without ppe|incidents|accidents|injuries|occurrences"
            r"|(?:количество|кол-во|число) н/?с\b|\b(?:lti|mti)s?\b|recordables",
        ),
        (
            "trials",
            1,
            rf"{_PERSON_TIME}|\btrials?\b",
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
# Days without accidents are not accidents.
OPPOSITE = re.compile(
    r"\bбез (?:происшеств|отказ|травм|авари|случа|замечан|инцидент|несчастн)|\bне(?:провед|выполн|прош)|предотвращ"
    r"|\b(?:without|no|zero) (?:incident|accident|injur|violation|failure|fault)|\w+[- ]free\b|incomplete"
    r"|\bуспешных|successful (?:start|test|demand)|\bsafe obs"
)
# Columns that mention a figure and do not hold it.
NOT_A_FIGURE = re.compile(
    r"#|\bномер|^no\b|\bid\b|\bкод\b|\bвид\b|\bтип\b|причин|описани|характер|подпис|примечани|\bместо\b|нарастающ"
    r"|с начала|накоплен|\bне (?:провед|выполн|прош)|без наруш|устранено|внеплан|просто[яйе]|ремонт|\bна отказ|на 1 ?0"
    r"|\bпдк\b|\bпду\b|\bнорм[аы]?\b|норматив|допустим|погрешн|отклонен|неопредел|частот|интенсивн|коэффиц|\bдоля\b"
    r"|cumulative|to date|\btype\b|\bcause|descript|\blimit\b|\brate\b|\bper\b|\bnot\b|unplanned|downtime|uncertainty"
    # Hours that are not time in operation, or are not the row's own.
    r"|\bmt[bt][fr]\b|between failures|repair|outage|hours lost|lost hours|\bidle\b|\bytd\b|\bsince\b|odometer"
    r"|счетчик\w* (?:мото)?час|hour ?meter|meter hours|наработк\w+ (?:одного|каждого|до отказа)|средняя наработ"
    rf"|{OPPOSITE.pattern}"
)
# Columns about a disability that do not count its days.
NOT_DAYS = re.compile(r"^(?!.*(?:\bдн|\bдень|day)).*(?:\bчас|hours|степень|\bлист(?:ок)?\b)")
CLOCK_WITH_POINT = re.compile(r"\bчч?[.,]м(?:м|ин)\b|\bhh?\.mm\b")
ANNUAL = re.compile(r"на (?:\d{4} )?год|годовой|annual|yearly")
PART_OF_YEAR = re.compile(r"месяц|квартал|month|quarter")
SHARE = re.compile(r"%|процент|percent")
# Folding turns 10³ into 103.
SCALES = (
    (re.compile(r"\bтыс\b|\bтысяч|thousand|['’(]000s?\b|[×xх*·,(] ?(?:10\^?3|1[ ,]?000)\b(?![ ,]000)"), 1e3),
    (re.compile(r"\bмлн\b|million|[×xх*·,(] ?(?:10\^?6|1[ ,]?000[ ,]?000)\b"), 1e6),
)
# In a title above the header: the figures are not what their columns say.
OTHER_BASIS = re.compile(
    r"нарастающ|накопительн\w+ итог|cumulative|\bв (?:тыс|млн)(?!\w*\.? ?руб)|in (?:thousands|millions)"
)
HOUR_SCALES = ((re.compile(r"\bмин\b|\bминут|\bmin(?:utes)?\b"), 1 / 60), (re.compile(r"\bсут(?:ок|ки)?\b"), 24.0))
NOT_HOURS = re.compile(
    r"\bкм\b|цикл|\bдн(?:и|ей|ях)?\b|\bлет\b|\bмес\b|месяцев|\bсмен\b|\bkm\b|cycles|\bdays\b|\byears\b"
    r"|недел|\bсек|\bгод(?:ы|ах)\b|[,(] ?[сsd]\)?$|\bsec|\bweeks\b|\bmonths\b|\bmiles\b|\bshifts\b"
)
# Columns in which two different values mean that unlike things were measured.
WHAT_IS_MEASURED = re.compile(r"веществ[оа]$|показател[ья]$|фактора?$|параметра?$|^(?:substance|analyte|parameter)$")
UNIT_COLUMN = re.compile(r"^ед\w*\W+изм|^units?(?: of measure\w*)?$|^uom$")

BRIEFINGS = re.compile(r"инструкт(?:аж|ир)|обучени|проверк\w+ знаний|briefing|training|induction|instruct(?:or|ed)")
INCIDENTS = re.compile(r"несчастн|пострадав|травм|происшеств|инцидент|\bавари|incident|accident|injur|victim")

VICTIMS = re.compile(
    r"(?:число|количество|кол-во) пострадавш|(?:number|no\.?) (?:of )?(?:injured|victims)|persons injured"
)
COUNT = re.compile(
    r"количеств|кол-во|\bчисло\b|\bчел\b|человек|инструктажей|\bcount\b|number of|briefings|attendees"
    r"|участников|слушателей|participants|trainees"
)
