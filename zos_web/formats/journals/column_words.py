"""What a column that is not read is about. Patterns match folded text.

A column raises a doubt unless it is known here to be harmless, so a word that is missing costs a question, never a
wrong figure.
"""

import re

from zos_web.formats.journals import title_words

SERIAL = re.compile(r"(?:#|n|no|nr|номер|row|line|s/n)\.?(?: ?(?:п/?\.?п\.?|по порядку|строки))?|п/п")
CASE_ID = re.compile(
    r"(?:#|номер|\bn\b)\W*(?:случая|записи|происшеств|инцидент|отказа|заявки|события|расследован)|\bакта?\b"
    r"|рег\w*\W+(?:#|номер)|^(?:id|ref(?:erence)?|ticket|case|work order|wo)\W*$"
    r"|\b(?:case|incident|accident|event|report|record|claim|failure|ticket|order|wo|ref)\W*(?:#|no\b|number|id\b|ref)"
)
PERSON = re.compile(
    r"\bф\W{0,2}и\W{0,2}о\b|фамили|пострадавш(?:ий|его|ая)|работника?\b|сотрудника?\b|инструкт(?:иру[ею]|ор)|табельн"
    r"|ответствен|исполнител|подпис|проверяющ|провер?ил|провод(?:ил|ящ)|провел|мастер|оператор\b|лаборант|руководител"
    r"|(?:^|(?:employee|worker|person|full|first|last)\W*s? )name\b|surname|\w+ed by\b|signature|person\b|instructor"
    r"|^(?:кто|who)\b|^injured$"
    r"|\b(?:employee|worker|victim|trainee|attendee)\b|trainer|supervisor|inspector|observer|operator\b|technician"
)
PLACE = re.compile(
    r"\bцех|подразделен|участ[ок]|\bотдел|филиал|\bмест[оа]\b|точк[аи]|\bпост\b|площадк|помещени|\bзона\b|бригад"
    r"|\bсмена\b|department|station|location|\b(?:dept|shop|site|where|area|place|point|plant|crew|shift|room)\b"
)
KIND_OF_EVENT = re.compile(
    r"(?:характер|вид|тип|степень|категори\w+)\W.*(?:травм|случа|происшеств|отказ|неисправн|нарушени)|тяжест"
    r"|(?:injury|incident|failure|fault|violation) (?:type|mode)|type of (?:injury|incident|failure|fault|violation)"
    r"|severity"
)
# The weather of a measurement, when another column holds what was measured.
AMBIENT = re.compile(r"температур|давлени|temperature|pressure|°")
# About the person, the circumstances or the paperwork of a row that counts anyway.
DETAIL = re.compile(
    r"професси|должност|\bпол\b|возраст|стаж|рожден|часть тела|диагноз|\bмер[ыа]\b|мероприят|устранен|\bтема\b"
    r"|программ|инструкци|прибор\w* (?:измер|контрол)|средств\w+ измер|методик|протокол|\bпроб[аы]\b|время|день недели"
    r"|погод|(?:характер|вид|тип|степень|тяжесть|код)\W.*(?:травм|поврежден|отказ|неисправн|нарушени)|отказавш|деталь"
    r"|^(?:неисправность|дефект|отказ|поломка|fault|defect|failure)$"
    r"|\bузел\b|occupation|position|gender|birth|remed|course|method|instrument|weekday|weather|nature of"
    r"|\b(?:job|trade|sex|age|actions?|topic|sample|time|component|part)\b"
    r"|(?:injury|failure|fault|violation) (?:type|mode|code)|type of (?:injury|failure|fault|violation)"
)
# The ticks of the OSHA 300 log, every row of which is recordable.
RECORDABLE = re.compile(r"job transfer|away from|recordable cases|skin|respiratory|poisoning|hearing|illness|injury")
FREE_TEXT = re.compile(
    r"описани|обстоятельств|причин|примечани|коммент|замечани"
    r"|descri|\bcause|reason|remark|\bnotes?\b|comment|details|narrative|what happened"
)
# Numbers that are worked out from the figures, or stand beside them without weighting them.
SIDE_FIGURE = re.compile(
    r"%|процент|percent|\bдоля\b|коэфф|частот|интенсивн|на 1 ?0|\b(?:к[чт]|rate|ratio|ltifr|trif?r|mt[bt][fr])\b"
    r"|\bпд[ку]|\bнорм|допустим|погрешн|отклонен|неопредел|предел|limit|uncertainty|deviation"
    r"|\b(?:[wop]el|tlv|lo[dq]|mdl)\b|влажност|humidity|\btemp\b|job transfer|restrict|легк\w+ труд|перевод"
    r"|просто[яйе]|длительн|продолжительн|ремонт|восстановлен|стоимост|ущерб|затрат|\bруб|downtime|duration|repair"
    r"|outage|\bcost|\bне ?(?:провед|выполн|прош|обуч|проинстр)|пропущен|остаток"
    r"|\bmissed\b|в т\. ?ч|в том числе|из них|of which"
    rf"|\bгод\b|\byear\b|недел[яи]|\bweek\b|{title_words.RUNNING_TOTAL.pattern}"
)
VERDICT = re.compile(r"оценк|заключени|соответстви|превышени|класс услов|вывод|verdict|complian|exceed|assessment")
EQUIPMENT = re.compile(
    r"оборудован|агрегат|объект|машин|станок|установк|насос|изделие|наименовани|позици|инв\w*\W"
    r"|(?:зав|гос)\w*\W*(?:#|номер)|equipment|asset|machine|vehicle|pump|device|serial|\b(?:unit|tag|item)\b"
)
# «Насосов» and “Units in service” count things, where «Насос» and “Unit” name one.
HOW_MANY = re.compile(
    r"^\w+(?:ов|ев|иц|шин|ок)\b(?<!участок)(?<!станок)|\bшт\b|\b(?:unit|pump|machine|item|vehicle|asset|device)s\b"
)
SORTING = re.compile(
    r"\bвид\b|\bтип\b|категор|класс|квалифик|статус|состояние|исход|последстви|тяжест|веществ|показател|фактор|параметр"
    r"|\btype\b|\bkind\b|categor|class|status|severity|outcome|consequence|result|substance|analyte|parameter|agent"
)
CONSEQUENCE = re.compile(rf"{SORTING.pattern}|результат|характер|nature")
# Values that leave no doubt that the row is an injury.
INJURY = re.compile(
    r"паден|ожог|порез|ушиб|перелом|удар|ссадин|царапин|растяжен|вывих|\bран[ае]|отравлен|защемлен|поражени|укол|травм"
    r"|несчастн|легк|тяжел|средн|смертельн|инвалид|выздоров|\bfall|slip|\btrip\b|burn|\bcut\b|bruise|fracture|sprain"
    r"|умер|погиб|died|strain|lacerat|struck|caught|injur|minor|major|serious|severe|fatal|lost.time"
)
# By kind, words in any column which say that a row may be something else than what the log counts.
FOREIGN = {
    "incidents": re.compile(
        r"(?m)почти|без (?:последств|пострадавш|травм)|опасн\w+ (?:ситуац|действ|услов)|предпосылк|имуществ|не ?связан"
        r"|бытов|непроизводств|не подлеж\w+ учету|не учитыва|в пути (?:на|с) работ|микротравм|микроповрежд|подрядч"
        r"|учебн\w+ тревог|\bложн|никто не пострадал|пострадавших нет|near.?(?:miss|hit)|close call|non?.injur|\bfac\b"
        r"|unsafe (?:act|cond)|property|(?:non|not).?(?:work|occupational|recordable)|commut|contractor|false alarm"
        r"|first.aid(?: case| only|$)|\bdrill$|no(?:body| one) (?:was )?(?:hurt|injured)"
        r"|по (?:дороге|пути) (?:домой|на работу|с работы)|обще\w+ заболеван|снят\w? с учета|продолжение"
        r"|\bформ\w+ (?:№ ?)?[45]\b"
        r"|visitor|\bpublic\b|third.party|посетител|сторонн\w+ (?:лиц|организ)"
    ),
    "observations": re.compile(r"подрядч|contractor|прогноз|forecast|\bза \d\d? мес|за полугодие|неполн\w+ год"),
    "compliance": re.compile(r"внеплан|целево|unplanned|unscheduled|ad.hoc"),
    "failures": re.compile(
        r"(?m)(?<!не)планов|\bппр\b|^то\b|техобслуж|профилакт|регламентн|\bложн|не подтверд"
        r"|\bplanned|\bscheduled|preventive|false alarm|no fault found|not confirmed"
    ),
    "measurements": re.compile(
        r"холост|калибров|градуиров|\bбрак|недостовер|\bфон(?:ов\w+)?\b"
        r"|прибор неисправ|неисправ\w+ (?:прибор|датчик)|не (?:проводил|измерял|отбирал)"
        r"|\bblank\b|calibrat|invalid|rejected|\bqc\b|background"
    ),
}
