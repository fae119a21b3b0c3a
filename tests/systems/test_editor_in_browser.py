"""The editor's page in Chromium, in Russian, against a real server."""

import math
import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import check_accessibility, check_fits
from tests.systems import models
from tests.systems.drawing import box, node, opened, paste, ready, save, stored, system_id
from zos_web import library


@pytest.fixture(scope="module")
def expert(site):
    return site.account()


OUTLINE = [
    "Горючая среда", "\tУтечка газа", "Разлив масла", "Пыль на фильтрах", "Ветошь у котла",
    "\bЗажигание", "\tИскра", "Сварка", "Курение", "Молния",
    "\bОтказ защиты", "\tОтказ датчика", "Отказ клапана", "Нет обхода", "Нет воды",
]  # fmt: skip


def test_twelve_causes_go_from_nothing_to_a_result_in_30_clicks_and_4_page_loads(visit, site):
    account = site.account()
    page = visit(site, account)
    clicks, loads = [], []
    page.expose_function("clicked", lambda: clicks.append(1))
    listen = "addEventListener('mousedown', () => clicked(), true)"
    page.add_init_script(listen)
    page.evaluate(listen)
    page.on("domcontentloaded", lambda _: loads.append(page.url))
    keys = page.keyboard

    page.get_by_role("link", name="Новая система").first.click()
    box(page, "Название системы").click()
    keys.insert_text("Котельная")
    keys.press("Tab")
    keys.insert_text("Пожар")
    page.get_by_role("button", name="Начать").click()
    ready(page)
    page.get_by_role("button", name="Добавить причину").click()
    for line in OUTLINE:
        if line[0] in "\t\b":
            keys.press("Tab" if line[0] == "\t" else "Shift+Tab")
        keys.insert_text(line.lstrip("\t\b"))
        keys.press("Enter")
    keys.press("Enter")
    node(page, "Пожар").click()
    page.get_by_role("radio", name="И все вместе").click()
    page.get_by_label("Вид ущерба").click()
    keys.insert_text("Имущество")
    keys.press("Tab")
    keys.insert_text("15 000 000")

    node(page, "Отказ датчика").click()
    page.get_by_role("radio", name="Вероятность за один раз").click()
    page.get_by_role("radio", name="Интенсивность отказов").click()
    expect(box(page, "Интенсивность, в час")).to_be_focused()
    keys.insert_text("1e-5")
    keys.press("Tab")
    keys.insert_text("720")

    page.get_by_role("button", name="Таблица", exact=True).click()
    figures = ["0,02", "3 %", "0,01..0,03", "7 из 2000", "0,5", "12", "2", "0,01", None, "0,001", "0,05", "0,002"]
    for row, figure in enumerate(figures):
        if figure:
            keys.insert_text(figure)
        if 4 <= row < 8:
            keys.press("Tab")
            keys.press("ArrowDown")
            keys.press("Shift+Tab")
        keys.press("Enter")
    page.get_by_role("button", name="Дерево", exact=True).click()
    expect(node(page, "Пожар")).to_contain_text("раз в год")
    expect(node(page, "Отказ защиты")).to_contain_text("за один раз")
    check_accessibility(page)
    created = system_id(page)
    page.get_by_role("button", name="Рассчитать", exact=True).click()
    expect(page.locator(".answer").first).to_be_visible()

    print(f"{len(clicks)} clicks, {len(loads)} page loads")
    assert 10 < len(clicks) <= 30
    assert 2 < len(loads) <= 4
    result = site.api(account).get(f"runs/{re.findall('[0-9a-f-]{36}', page.url)[-1]}/").json()["result"]
    kinds = {one["kind"] for one in result["preconditions"].values()}
    assert (len(result["preconditions"]), kinds) == (12, {"probability", "interval", "counts", "frequency", "rate"})
    pile = [one["probability"] for one in result["preconditions"].values()][2:4]
    fuel = 1 - 0.98 * 0.97 * (1 - pile[0]) * (1 - pile[1])
    unprotected = 1 - math.exp(-1e-5 * 720) * 0.999 * 0.95 * 0.998
    assert result["outcomes"]["Пожар"]["frequency"] == pytest.approx(fuel * 14.51 * unprotected)
    assert site.api(account).get(f"systems/{created}/revisions/3/").status_code == 404


TWO_GATES = {
    "format": "zos/1",
    "name": "Two gates",
    "preconditions": {name: {"probability": 0.1} for name in "abcd"},
    "events": {"left": {"formula": "a or b"}, "right": {"formula": "c  OR d"}},
    "outcomes": {"top": {"formula": "left and right"}},
    "protections": {"guard": {"cost": 1, "set": {"d": {"probability": 0.01}}}},
}


def test_a_branch_is_dragged_and_the_figure_follows_and_undo_brings_both_back(visit, site, expert):
    page = opened(visit, site, expert, TWO_GATES)
    expect(node(page, "top")).to_contain_text("0,0361")
    node(page, "b").drag_to(node(page, "right"))
    expect(node(page, "top")).to_contain_text("0,0271")
    node(page, "top").drag_to(node(page, "left"))
    expect(page.locator("#remark")).to_contain_text("своих же причин")
    save(page)
    assert stored(page, site, expert)["events"] == {"left": {"formula": "a"}, "right": {"formula": "c | d | b"}}
    page.keyboard.press("Control+z")
    expect(node(page, "top")).to_contain_text("0,0361")
    save(page)
    assert stored(page, site, expert) == TWO_GATES

    node(page, "a").click()
    page.keyboard.press("w")
    expect(page.locator("#notice-never")).to_contain_text("top: 0,0361 → 0,019")
    node(page, "left").click()
    page.locator("#panel").get_by_role("button", name="Рассчитать эту ветвь").click()
    expect(page.locator("#causes select[name=outcome]")).to_have_value("left")


def test_the_keyboard_alone_reuses_moves_renames_and_deletes(visit, site, expert):
    page = opened(visit, site, expert, TWO_GATES)

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    press("ArrowDown", "g", "Shift+Enter", "c", "Enter", "Escape")
    expect(page.locator(".mark.repeated:visible")).to_have_count(2)
    press("Home", "ArrowDown", "ArrowDown", "n", "ArrowRight", "Control+x", "Home", "Control+v", "e")
    expect(box(page, "Вероятность")).to_be_focused()
    press("Control+a", "2")
    expect(node(page, "b")).to_contain_text("проверьте")
    press("Control+s")
    expect(page.locator("#notice-problems")).to_contain_text("Не сохранено")
    expect(box(page, "Вероятность")).to_be_focused()
    press("%", "Escape", "Control+f", "d", "Escape", "Delete")
    expect(page.locator("#remark")).to_contain_text("guard")
    press("Control+f", "Backspace", "d", "Escape", "Delete")
    expect(page.locator("#remark")).to_contain_text("нельзя удалить")
    page.locator("#node-name").fill("door")
    press("Enter")
    save(page)
    model = stored(page, site, expert)
    assert model["events"] == {"left": {"formula": "!a & c"}, "right": {"formula": "c"}}
    assert (model["outcomes"]["top"]["formula"], model["preconditions"]["b"]) == (
        "left & right & b",
        {"probability": 0.02},
    )
    assert list(model["protections"]["guard"]["set"]) == ["door"]


WORD = "".join(
    f"<p style='mso-list:l0 level{level} lfo1'><span style='mso-list:Ignore'>·</span>{text}</p>"
    for level, text in [(1, "Среда [И]"), (2, "Газ"), (2, "Пыль"), (1, "Искра")]
)


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("Среда [И]\r\n\tГаз\r\n\tПыль\r\nИскра\r\n", ""),
        ("1.\tСреда (и)\n1.1.\tГаз\n1.2.\tПыль\n2.\tИскра", ""),
        ("•\tСреда [И]\no\tГаз\no\tПыль\n•\tИскра", ""),
        ("Среда Газ Пыль Искра", WORD),
    ],
    ids=["tabs", "numbers", "bullets", "word"],
)
def test_a_pasted_list_becomes_a_tree_and_pasted_cells_its_figures(visit, site, expert, text, html):
    page = opened(visit, site, expert, {"format": "zos/1", "name": "Pasted", "outcomes": {"y": {}}})
    paste(page, text, html)
    page.get_by_role("button", name="Таблица", exact=True).click()
    page.locator("#grid [name=label]").first.focus()
    paste(page, "Причина\tЗначение\t\r\nИскра\t1,5\tраз в год\r\nгаз\t2 %\t\r\nПыль\t0,5\t\r\n")
    save(page)
    model = stored(page, site, expert)
    assert (model["outcomes"], model["events"]) == (
        {"y": {"formula": "e1 | x3"}},
        {"e1": {"label": "Среда", "formula": "x1 & x2"}},
    )
    assert list(model["preconditions"].values()) == [
        {"label": "Газ", "probability": 0.02},
        {"label": "Пыль", "probability": 0.5},
        {"label": "Искра", "frequency": 1.5},
    ]


def test_the_tree_the_formula_and_the_sentence_follow_each_other(visit, site, expert):
    page = opened(visit, site, expert, models.small())
    formula = box(page, "Формула")
    formula.fill("(a | spare) и не b")
    expect(node(page, "y")).to_contain_text("0,296")
    expect(page.locator("#node-sentence")).to_contain_text("(«a» или «spare») и не «b»")
    page.get_by_role("radio", name="ИЛИ любая").click()
    expect(formula).to_have_value("(a | spare) | !b")
    formula.fill("a or leak ")
    page.get_by_role("button", name="Добавить как новые предпосылки: leak").click()
    expect(node(page, "y")).to_contain_text("ждёт данных")
    save(page)
    assert stored(page, site, expert)["outcomes"]["y"]["formula"] == "a or leak"


def test_unsaved_work_outlives_a_lost_connection_and_an_expired_sign_in(visit, site, expert):
    page = opened(visit, site, expert, TWO_GATES)
    node(page, "a").click()
    expect(box(page, "Вероятность")).to_have_value("0,1")
    page.route("**/editor/*/", lambda route: route.fulfill(status=408))
    box(page, "Вероятность").fill("0,25")
    expect(page.locator("#notice-server")).to_contain_text("Сервер не отвечает")
    expect(node(page, "top")).to_contain_text(re.compile("устарело|…"))
    page.context.clear_cookies(name="zos_session")
    page.unroute("**/editor/*/")
    page.keyboard.press("Control+s")
    page.get_by_role("link", name="Войти снова").click()
    page.fill("[name=username]", expert.name)
    page.fill("[name=password]", expert.password)
    page.press("[name=password]", "Enter")
    expect(page.locator("#notice-draft")).to_contain_text("Восстановлены")
    save(page)
    assert stored(page, site, expert)["preconditions"]["a"] == {"probability": 0.25}
    page.reload()
    ready(page)
    expect(page.locator("#notice-draft")).to_have_count(0)


def test_two_editors_are_merged_and_choose_where_they_clash(visit, site, expert):
    first = opened(visit, site, expert, TWO_GATES)
    second = visit(site, expert)
    second.goto(first.url)
    ready(second)
    for page, gate, figure in ((first, "left", "0,3"), (second, "right", "0,4")):
        node(page, gate).click()
        paste(page, f"Новая в {gate}")
        node(page, "a").click()
        box(page, "Вероятность").fill(figure)
    save(first)
    second.keyboard.press("Control+s")
    expect(second.locator("#clashes")).to_contain_text(re.compile("0,4.*0,3", re.DOTALL))
    check_accessibility(second)
    second.get_by_role("radio", name="Ваш вариант").check()
    second.get_by_role("button", name="Сохранить с этим выбором").click()
    expect(second.locator("#status")).to_contain_text("редакция 3")
    model = stored(second, site, expert)
    assert model["events"] == {"left": {"formula": "a | b | x1"}, "right": {"formula": "c | d | x2"}}
    assert (model["preconditions"]["a"], model["preconditions"]["x2"]) == (
        {"probability": 0.4},
        {"label": "Новая в right"},
    )


RANDOM_EDITS = """async (seed) => {
  const { editor, actions } = await import("/static/systems/editor/main.js");
  const pick = (items) => { seed = (seed * 48271) % 2147483647; return items[seed % items.length]; };
  const model = () => JSON.stringify(editor.graph.inOrder());
  const any = () => pick([...editor.nodes.values()]);
  const edits = [
    ..."remove negate nextKind indent outdent earlier later copy cut paste paste pasteSame".split(" ")
      .map((name) => actions[name]),
    () => editor.edit((commands) => commands.move(editor.selected, any())),
    () => editor.edit((commands) => commands.wrap(editor.selected)),
    () => editor.edit((commands) => commands.describe(editor.selected, `described ${seed}`)),
    () => editor.selected.key && editor.edit((commands) => commands.rename(editor.selected.key, `n${seed}`)),
    () => actions.pasteOutline([{ label: `new ${seed}`, children: [] }]),
  ];
  const before = model();
  for (let step = 0; step < 120; step++) { editor.select(any().id); pick(edits)(); }
  const [after, count] = [model(), editor.history.done.length];
  for (let step = 0; step < count; step++) actions.undo();
  const undone = model() === before && !editor.graph.changed().length;
  for (let step = 0; step < count; step++) actions.redo();
  const redone = model() === after;
  const saved = await actions.save();
  for (let step = 0; step < count; step++) actions.undo();
  return { many: count > 40, undone, redone, saved, savedBack: await actions.save() };
}"""


@pytest.mark.parametrize(("key", "seed"), [("bar-fire", 1), ("power-supply", 2), ("six-paths", 3)])
def test_random_edits_and_as_many_undos_give_back_the_same_model(visit, site, expert, key, seed):
    page = opened(visit, site, expert, library.load(key, "ru"))
    outcome = page.evaluate(RANDOM_EDITS, seed)
    assert all(outcome.values()), (outcome, page.locator("#notices").inner_text())
    assert stored(page, site, expert) == library.load(key, "ru")


def test_the_page_is_accessible_and_fits_a_phone(visit, site, expert):
    page = opened(visit, site, expert, models.everything(), width=390)
    page.get_by_role("searchbox").fill("Propane")
    expect(page.locator("#preview-picture svg")).to_be_visible()
    for view in ("Дерево", "Таблица", "Клавиши и обозначения"):
        page.get_by_role("button", name=view, exact=True).click()
        check_accessibility(page)
        check_fits(page)
    expect(page.locator("#status")).to_contain_text("редакция 1")


def test_an_and_of_one_cause_outlives_a_reload_and_rare_gates_wait_for_a_click(visit, site, expert):
    page = opened(visit, site, expert, {**models.small(), "outcomes": {"y": {"formula": "a"}}})
    page.get_by_role("radio", name="И все вместе").click()
    save(page)
    page.reload()
    ready(page)
    paste(page, "b")
    expect(node(page, "y")).to_contain_text("0,02")
    expect(page.get_by_role("radio", name="XOR")).to_be_hidden()
    page.get_by_role("button", name="Другие", exact=True).click()
    page.get_by_role("radio", name="XOR").click()
    expect(node(page, "y")).to_contain_text("0,26")


def test_a_paste_has_a_limit_and_a_new_cause_leads_to_its_log(visit, site, expert):
    page = opened(visit, site, expert, models.small())
    paste(page, "\n".join(f"Причина {at}" for at in range(5001)))
    expect(page.locator("#remark")).to_contain_text("5000")
    paste(page, "Нет каски")
    node(page, "Нет каски").click()
    page.get_by_role("link", name="Взять значение из журнала").click()
    page.wait_for_url("**/logs/**")
    expect(page.locator("main")).to_contain_text("Нет каски")
