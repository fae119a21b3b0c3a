"""The words by which journals and their columns are known. Patterns match folded text."""

import re

MEASURE_UNIT = r"м?к?[гg]/[мmлl]|\bдба?\b|\bdba?\b|\bppm\b|°|\b[кмk]?(?:па|pa)\b|\bлк\b|\blux\b|вт/м|w/m|зв\b|м/с|моль"
UNIT = re.compile(
    rf"[(\[].*[)\]]|(?:тыс\.? ?)?(?:шт|ед|чел|ч|час|часов|дн|дни|дней|сут|мин|чел\W*(?:дн|ч)\w*|pcs|h|hours|days|count"
    rf"|units?|%|-|—)\.?|.{{0,4}}(?:{MEASURE_UNIT}).{{0,4}}|дд\W?мм\W?гг(?:гг)?|yyyy-mm-dd|dd\W?mm\W?yyyy"
)

_PERSON = r"(?:\bчел\w*\W*|\b(?:person|man|worker|employee|staff|labou?r)\W?)"
_PERSON_TIME = rf"{_PERSON}(?:дн|день|смен|лет|год|мес|кварт|час|ч\b|day|year|month|quarter|hour|hrs|shift)"
PERSON_TIME = re.compile(_PERSON_TIME)
_HEADCOUNT = (
    r"численност|\b(?:работников|работающих|сотрудников|персонала?|ссч)\b|headcount|workforce"
    r"|\b(?:employees|employment|workers|staff|ftes?)\b"
)
_FAILURE = r"отказ|полом[ко]|неисправн|\bfail(?:ure|ed)|breakdown|\bfaults?\b"
# The unit of work done that a title names. The first that matches holds.
WORK_UNITS = [
    (unit, re.compile(pattern))
    for unit, pattern in (
        ("person_hours", r"\bчас|[о-]час|\bч\b|челч|hour|\bhrs\b|\bh\b"),
        ("person_months", rf"{_PERSON}(?:мес|month)"),
        ("person_quarters", rf"{_PERSON}(?:кварт|quarter)"),
        ("person_years", rf"{_PERSON}(?:лет|год|year)"),
        ("person_days", rf"{_PERSON}(?:дн|день|смен|day|shift)|\bсмен\b|отработано\W+дн|(?:days|shifts) worked"),
        ("headcount", _HEADCOUNT),
    )
]
MACHINE_HOURS = re.compile(r"наработ|моточас|маш\w*\W*ч|время работы|uptime|operati|\brun|machine|engine\b|service")
WORKED = re.compile(r"отработ|worked|\bwork(?:ing)?\b|рабоч|exposure")
# What is seen on an occasion, as against what befalls people while they work.
BREACHES = re.compile(r"наруш|неприм|\bсиз\b|несоответ|отказ|violat|\bppe\b|fail")
BARE_EVENTS = re.compile(
    r"(?:(?:всего|число|количество|кол-во|number of|total) )?(?:случа\w+|событи\w|events|cases)\W*"
)
FAILURE = re.compile(_FAILURE)
FAILURES = re.compile(r"отказов|поломок|неисправностей|failures|breakdowns|faults")
# Of a unit that was taken out before it failed.
CENSORED = re.compile(r"цензур|censor|suspend|приостан|surviv")
DUE = re.compile(r"график|\bплан|заплан|\bсрок|назнач|\bdue\b|schedul|\bplan|deadline|assigned|target|required")
DONE = re.compile(r"провед|\bфакт|выполн|прохожд|пройден|исполнен|complet|\bdone\b|\bheld\b|actual|conducted|attended")
STATUS = re.compile(r"статус|состояние|исход|результат|признак|\bstat(?:us|e)\b|outcome|result|f/s")
MONTH_FIRST = re.compile(r"\b(?:mm?|mo|month)\.? ?[/-] ?(?:dd?|day)\b")
DAY_FIRST = re.compile(r"(?<![/-])\b(?:dd?|day|дд) ?[/-] ?(?:mm?|mo|month|мм)\b")
# Time that each row has to itself, which therefore is no meter's reading.
OWN_INTERVAL = re.compile(
    r"прошл|предыдущ|последн|между|до отказа|\bза\b|between|since (?:the )?(?:last|prev)|to failure|\bt[tb]f\b"
)
RUNNING_TOTAL = re.compile(
    r"нарастающ\w+(?: итог\w*)?|накоплен\w+|с начала(?: \w+)?|cumul\w+|(?:year.)?to.date|\bytd\b|running total"
)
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
        # As the yearly statistical return has it: all the victims, the dead among them.
        ("victims", 1, r"пострадавших.* и со смертельным исходом"),
        (
            "days_lost",
            1,
            r"нетрудоспособ|больничн|потер\w+ .*дн|дн\w+ потер|days? (?:lost|off|away|absent|of absence)"
            r"|lost (?:work(?:ing)? ?)?days|away from work|(?:lost time|absence|sick leave)\W+days",
        ),
        ("days_lost", 2, r"^(?:последствия|consequences?)\b"),
        ("deaths", 1, r"смертельн|погиб|\bсмерт[еь]|летальн|\bdeaths?\b|\bfatal|killed"),
        (
            "qualifier",
            1,
            r"^(?:\w+ )?(?:qualifiers?|qual|flag|sign|знак|признак|квалификатор|censored|non.?detect)\W*$",
        ),
        (
            "meter",
            1,
            r"показани\w+\W+(?:м/ч|моточас|час|ч\b)|"
            r"счетчик\w*,? (?:мото)?(?:час|ч\b|наработ)|hour ?meter|meter\W+(?:reading\W+)?(?:hours|hrs|h)\b"
            r"|(?:наработка|моточас\w+).*(?:счетчик|с начала|нарастающ|накоплен)|накопленная наработка"
            r"|(?:cumulative|lifetime).* (?:hours|hrs)|(?:hours|hrs).*(?:since new|to date|cumulative|meter)",
        ),
        (
            "interval",
            1,
            r"^(?!.*(?:средн|mean|average|mtbf|mttf))(?:.*(?:[он][та]работ|время|час|time|hours|days|life).*"
            rf"\b(?:до|между|со?|от|после|на момент|to|between|since|at|before)\b.*"
            rf"(?:{_FAILURE}|(?:прошл|предыдущ|последн)\w+ ремонт|(?:last|previous) repair)|t[tb]f\b)",
        ),
        (
            "trials",
            2,
            r"^(?:всего |число |количество |кол-во )?(?:проведено (?:проверок|осмотров|наблюдений|испытаний))",
        ),
        (
            "planned",
            1,
            r"заплан|\bплан(?:\b|ов|ир|у\b)|по графику|подлеж\w+|\bplan(?:ned)?\b|scheduled|required|^target$",
        ),
        (
            "failures",
            1,
            r"\bотказ(?:ов|ы|а|ал|ало)?\b|поломок|поломки|неисправностей|failures?\b|breakdowns?|\bfaults\b|\bfailed\b",
        ),
        (
            "events",
            1,
            r"случа(?:ев|и|ях)|нарушени|неприменени|без сиз|событи[йя]|несоответстви|инцидентов|происшествий|\bтравм\b"
            r"|\bаварий\b|\bevents?\b|violations?|\bcases\b|without ppe|incidents|accidents|injuries|occurrences"
            r"|(?:количество|кол-во|число|всего) н/?с\b|\b(?:lti|mti)s?\b|recordables|^нс$|микротравм\b|\bтравмы$",
        ),
        (
            "failures",
            2,
            r"аварийн\w+ (?:остано|отключ)|^не (?:сработал|запустил)|\btrips\b|(?:forced|unplanned) (?:outages|stops)",
        ),
        ("events", 2, r"^not (?:wearing|using)|non.?complian(?:t|ces)|нарушител"),
        ("victims", 1, r"пострада(?:вших|ло)|травмирован|\binjured\b|victims|casualties"),
        ("trials", 0, rf"{_PERSON}(?:час|ч\b|hour|hrs)"),
        (
            "trials",
            1,
            rf"{_PERSON_TIME}|\btrials?\b",
        ),
        (
            "hours",
            1,
            r"наработ|моточас|\bчас(?:ов|ы)\b"
            r"|время работы|отработанное время|отработано\W+ч\b|\bм/ч\b|маш\w*\W+ч|\bhours\b|\bhrs\b|uptime"
            r"|(?:operating|run(?:ning)?) ?time",
        ),
        (
            "held",
            1,
            r"проведен[оы]?\b|\bфакт\b|фактически\b|выполнен[оы]?\b|прошл[ои]"
            r"|проинструктировано|обучено|\bheld\b|\bactual\b|completed|conducted|delivered|\bdone\b",
        ),
        (
            "trials",
            2,
            r"наблюдени[йя]|проверок|проверено|осмотров|испытани[йя]|\bсмен\b|запусков|пусков|отработано"
            r"|observations|inspections|checks|demands|\btests\b",
        ),
        ("trials", 3, rf"{_HEADCOUNT}|(?:days|shifts) worked"),
        (
            "quantity",
            1,
            r"^(?:кол(?:ичество|-во|\.)|число|quantity|qty|count|number|n)\.?"
            r"(?: (?:единиц|изделий|of units|of items|in state))?(?:\W+(?:шт|ед|pcs|units))?\W*$",
        ),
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
# These name the figure whole, so that words which bar other titles, such as “since”, belong in them.
WHOLE_TITLES = ("meter", "interval", "quantity", "qualifier")
# The time of units that failed or still run may go by a bare word.
LIFE = re.compile(r"(?:время|ресурс|срок службы|time|age|life(?:time)?)(?:[ ,(]+(?P<unit>ч|час\w*|h|hrs?|hours)\W*)?")
OTHER_DATE = re.compile(r"рожден|birth|приема на|следующ|\bnext\b|поверк|составлен|выгрузк|export|печати")
# Days without accidents are not accidents.
OPPOSITE = re.compile(
    r"\bбез (?:происшеств|отказ|травм|авари|случа|замечан|инцидент|несчастн)|\bне(?:провед|выполн|прош)|предотвращ"
    r"|\b(?:without|no|zero) (?:incident|accident|injur|violation|failure|fault)|\w+[- ]free\b|incomplete"
    r"|(?:нарушений|отказов|замечаний|травм|случаев|происшествий) (?:нет\b|не )|случаев (?:применения|соблюдения)"
    r"|\bуспешных|successful (?:start|test|demand)|\bsafe obs"
)
# Columns that mention a figure and do not hold it.
NOT_A_FIGURE = re.compile(
    r"#|\bномер|^no\b(?!\.? of)|\bid\b|\bкод\b|\bвид\b|\bтип\b|причин|описани|характер|подпис|примечани|\bместо\b"
    r"|нарастающ"
    r"|с начала|накоплен|\bне (?:провед|выполн|прош|обуч|проинстр)|без наруш|устранено|внеплан"
    r"|просто[яйе]|ремонт|\bна отказ|на 1 ?0|\bна (?:тысячу|миллион|1 млн)"
    r"|\bпдк\b|\bпду\b|\bнорм[аы]?\b|норматив|допустим|погрешн|отклонен|неопредел|частот|интенсивн|коэффиц|\bдоля\b"
    r"|cumulative|to date|\btype\b|\bcause|descript|\blimit\b|\brate\b|\bper\b|\bnot\b(?! wearing| using)"
    r"|unplanned(?! outages| stops)|downtime|uncertainty"
    # Hours that are not time in operation, or are not the row's own.
    r"|\bmt[bt][fr]\b|between failures|repair|outage(?!s)|hours lost|lost hours|\bidle\b|\bytd\b|\bsince\b|odometer"
    r"|\b(?:expected|target.|budget|forecast|predicted)|(?<=.)target|"
    r"превышени|\b(?:wel|oel|pel|tlv)\b|ожидаем|прогноз|near.?miss|почти|other recordable"
    r"|счетчик\w* (?:мото)?час|hour ?meter|meter hours|наработк\w+ (?:одного|каждого|до отказа)|средняя наработ"
    rf"|{OPPOSITE.pattern}"
)
# Columns about a disability that do not count its days.
NOT_DAYS = re.compile(r"^(?!.*(?:\bдн|\bдень|day)).*(?:\bчас|hours|степень|\bлист(?:ок)?\b)")
# These hold the word for an hour, and are something else: 7.30 for seven and a half, or energy.
NEVER_HOURS = re.compile(r"\bчч?[.,]м(?:м|ин)\b|\bhh?\.mm\b|вт\W?ч|\b[km]wh\b")
# What is done in a day or a shift is not the whole of a row that may be a month.
DAILY = re.compile(r"\bв (?:сутки|смену|день|неделю)\b|средне(?:суточн|сменн|дневн)|\b(?:a|each) (?:day|shift|week)\b")
ANNUAL = re.compile(r"на (?:\d{4} )?год|годовой|annual|yearly")
PART_OF_YEAR = re.compile(r"месяц|квартал|month|quarter")
SHARE = re.compile(r"%|процент|percent")
TOTAL = re.compile(r"всего|общее|итого|\btotal\b|\ball\b")
# In a title above the header: the figures are not what their columns say.
OTHER_BASIS = re.compile(
    r"нарастающ|накопительн\w+ итог|cumulative|\bв (?:тыс|млн)(?!\w*\.? ?руб)|in (?:thousands|millions)"
)
# The same, unless a column's own title gives that unit.
OTHER_UNIT = re.compile(
    r"\b(?:тыс|млн)\w*\.? ?(?:ч\b|час|чел|маш|м/ч|мото)|наработк.*(?:[,(] ?(?:сут|мин)|сутках|минутах)"
)
HOUR_SCALES = (
    (re.compile(r"\bмин\b|\bминут|\bmin(?:utes)?\b"), 1 / 60),
    (re.compile(r"(?<!\bза )\bсут(?:ок|ках)?\b|(?<!\bза )(?<!\bв )\bсутки\b"), 24.0),
)
NOT_HOURS = re.compile(
    r"\bкм\b|цикл|\bдн(?:и|ей|ях)?\b|\bлет\b|\bмес\b|месяцев|\bсмен\b|\bkm\b|cycles|\bdays\b|\byears\b"
    r"|недел|\bсек|\bгод(?:ы|ах)\b|[,(] ?[сsd]\)?$|\bsec|\bweeks\b|\bmonths\b|\bmiles\b|\bshifts\b"
    r"|(?:[,(]|\bтыс\.?) ?(?:т|тонн\w*|кг|л|м[23]?|пусков|включений|t|tons?|tonnes|m3|starts)\.?\)?$"
)
# Columns in which two different values mean that unlike things were measured.
WHAT_IS_MEASURED = re.compile(r"веществ[оа]$|показател[ья]$|фактора?$|параметра?$|^(?:substance|analyte|parameter)$")
UNIT_COLUMN = re.compile(r"^ед\w*\W+изм|^units?(?: of measure\w*)?$|^uom$")

BRIEFINGS = re.compile(r"инструкт(?:аж|ир)|обучени|проверк\w+ знаний|briefing|training|induction|instruct(?:or|ed)")
INCIDENTS = re.compile(
    r"несчастн|пострадав|травм|происшеств|инцидент|\bавари|\bн/?с\b|incident|accident|injur|victim|\b[lm]tis?\b"
    r"|recordable"
)

COUNT = re.compile(
    r"количеств|кол-во|\bчисло\b|\bчел\b|человек|инструктажей|\bcount\b|number of|briefings|attendees"
    r"|участников|слушателей|participants|trainees"
)
PERIOD = re.compile(
    r"(?:отчетный )?(?:(?P<month>месяц|month)|(?P<quarter>квартал|quarter)|(?P<year>год|year))(?:\W+год)?\W*"
)
WHOLE_YEAR = re.compile(r"^(?!.*(?:месяц|квартал|полугод|month|quarter|half)).*\b(?:за|в|for|in) (?:19|20)\d\d\b")
OCCASIONS = re.compile(r"провер|наблюд|осмотр|испыт|пуск|операци|рейс|trial|observ|inspect|check|demand|test|trip|job")
