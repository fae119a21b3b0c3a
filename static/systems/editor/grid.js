// All the preconditions as a table, for quick entry and for a paste from a spreadsheet.
import { titleOf } from "./graph.js";
import { byId, folded, limitPaste, page, Refusal, say } from "./page.js";
import { matching } from "./search.js";
import { shownIn, type } from "./typed.js";

const COLUMNS = ["label", "figure", "counts", "source"];
const ROWS_AT_A_TIME = 300;
const CELL = /"((?:[^"]|"")*)"(?=[\t\r\n]|$)|[^\t\r\n]*/y;

// Cells are parted by tabs. A spreadsheet quotes one that holds a line break.
function readCells(text) {
  const rows = [[]];
  for (let at = 0; at <= text.length; at++) {
    CELL.lastIndex = at;
    const [whole, quoted] = CELL.exec(text);
    rows.at(-1).push((quoted?.includes("\n") ? quoted.replaceAll('""', '"') : whole).replace(/\s+/g, " ").trim());
    at += whole.length + (text.startsWith("\r\n", at + whole.length) ? 1 : 0);
    if (text[at] !== "\t") rows.push([]);
  }
  while (rows.length && !rows.at(-1).some(Boolean)) rows.pop();
  return rows;
}

export class Grid {
  #rows = new Map();
  #limit = ROWS_AT_A_TIME;

  constructor(editor) {
    Object.assign(this, { editor, root: byId("grid"), body: byId("grid-rows") });
    this.body.addEventListener("input", ({ target }) => {
      const [key, column] = [target.closest("tr").dataset.key, target.name];
      editor.edit((commands) => this.#put(commands, key, { [column]: target.value }), `${column} ${key}`);
    });
    this.body.addEventListener("focusin", ({ target }) => {
      const { key } = target.closest("tr").dataset;
      if (editor.selected?.key !== key) editor.show(key);
    });
    this.body.addEventListener("keydown", (event) => this.#press(event));
    this.root.addEventListener("paste", (event) => this.#paste(event));
    byId("grid-more").addEventListener("click", () => {
      this.#limit += ROWS_AT_A_TIME;
      this.update();
    });
    byId("grid-add")?.addEventListener("click", () => {
      byId("search").value = "";
      this.#limit = Infinity;
      if (editor.edit((commands) => commands.create("preconditions"))) this.body.lastChild.querySelector("input").focus();
    });
    editor.on("change", () => this.update());
  }

  focus() {
    const figures = [...this.body.querySelectorAll("[name=figure]")];
    (figures.find((field) => !field.value) ?? figures[0] ?? byId("grid-add"))?.focus();
  }

  update() {
    if (this.root.hidden) return;
    const { graph, selected } = this.editor;
    const found = matching(graph, byId("search").value, "preconditions");
    const editing = document.activeElement?.closest("#grid tr")?.dataset.key;
    if (graph.get(editing)?.section === "preconditions" && !found.includes(graph.get(editing))) return;
    const rows = new Map(found.slice(0, this.#limit).map((part) => [part.key, this.#rows.get(part.key) ?? { row: byId("grid-row").content.firstElementChild.cloneNode(true) }]));
    for (const [key, { row }] of this.#rows) if (!rows.has(key)) row.remove();
    let next = this.body.firstChild;
    for (const [key, shown] of rows) {
      if (shown.part !== graph.get(key)) this.#fill(shown.row, graph.get(key));
      shown.part = graph.get(key);
      shown.row.classList.toggle("selected", selected?.key === key);
      shown.row.querySelector(".badge").hidden = graph.index.uses.get(key).length > 0 || graph.isInEventTree(key);
      if (shown.row === next) next = next.nextSibling;
      else this.body.insertBefore(shown.row, next);
    }
    this.#rows = rows;
    byId("grid-more").hidden = found.length <= this.#limit;
  }

  #cells(part) {
    const entry = part.typed?.evidence;
    const typed = entry?.form === "row" ? entry.cells : {};
    return { label: part.record.label ?? "", source: part.record.source ?? "", ...part.cells, figure: part.cells.figure ?? part.cells.summary, ...typed };
  }

  #fill(row, part) {
    const cells = this.#cells(part);
    const faults = part.typed?.evidence?.faults ?? [];
    const wasTyped = row.dataset.typed === "true";
    Object.assign(row.dataset, { key: part.key, typed: Boolean(part.typed?.evidence) });
    row.querySelector("code").textContent = part.name;
    for (const column of COLUMNS) {
      const field = row.querySelector(`[name=${column}]`);
      // A figure that is being typed keeps its spelling when the server has read it.
      const isBeingTyped = field === document.activeElement && (field.value.trim() === cells[column].trim() || (column === "figure" && wasTyped && !this.editor.history.undone.length));
      if (!isBeingTyped) field.value = cells[column];
      field.disabled = !page.mayEdit;
      field.ariaLabel = `${field.dataset.title}: ${titleOf(part)}`;
    }
    const figure = row.querySelector("[name=figure]");
    Object.assign(figure, { readOnly: part.cells.figure === null && part.typed?.evidence?.form !== "row", title: part.cells.summary ?? "", ariaInvalid: faults.length > 0 });
    row.querySelector(".error").textContent = faults.map((fault) => fault[2]).join("; ");
  }

  #put(commands, key, values) {
    const { graph } = this.editor;
    for (const column of ["label", "source"]) if (column in values) commands.setText(key, column, values[column].trim());
    if (!("figure" in values || "counts" in values)) return;
    const part = graph.get(key);
    const { figure, counts } = { ...this.#cells(part), ...values };
    const hasFigure = "figure" in values || part.cells.figure !== null || "figure" in (part.typed?.evidence?.cells ?? {});
    type(commands, key, { form: "row", old: shownIn(graph, part, "row"), cells: hasFigure ? { figure, counts } : { counts } });
  }

  #press(event) {
    const { target, key, shiftKey, ctrlKey } = event;
    const down = key === "Enter" ? !shiftKey : key === "ArrowDown";
    if (ctrlKey || !(key === "Enter" || (target.tagName === "INPUT" && ["ArrowDown", "ArrowUp"].includes(key)))) return;
    event.preventDefault();
    const field = target.closest("tr")[down ? "nextSibling" : "previousSibling"]?.querySelector(`[name=${target.name}]`);
    field?.focus();
    field?.select?.();
  }

  #countsOf(text) {
    const options = [...byId("grid-row").content.querySelectorAll("option")];
    const words = (option) => [option.textContent, ...(page.countsWords[option.value] ?? [])].map(folded);
    return options.find((option) => words(option).includes(folded(text)))?.value ?? text;
  }

  // Rows that start with a description find their preconditions by it. Others fill the cells from here down.
  #paste(event) {
    const lines = readCells(event.clipboardData.getData("text/plain"));
    if (lines.flat().length < 2 || !page.mayEdit) return;
    event.preventDefault();
    const { graph } = this.editor;
    const first = Math.max(0, COLUMNS.indexOf(event.target.name));
    const keys = [...this.#rows.keys()];
    const below = keys.slice(keys.indexOf(event.target.closest("tr")?.dataset.key));
    const hasNumber = (line) => /\d/.test(line[1 - first] ?? "");
    const hasHeading = first < 2 && lines.length > 1 && Boolean(lines[0][1 - first]) && !hasNumber(lines[0]) && hasNumber(lines[1]);
    event.target.blur();
    this.editor.edit((commands) => {
      const rows = lines.slice(hasHeading ? 1 : 0).filter((line) => first || line.some(Boolean));
      limitPaste(rows.length);
      if (rows.some((line) => line.slice(COLUMNS.length - first).some(Boolean))) throw new Refusal("tooWide");
      if (first && rows.length > below.length) throw new Refusal("tooLong", { count: rows.length, room: below.length });
      const [before, filled] = [graph.parts.size, new Set()];
      for (const [at, line] of rows.entries()) {
        const values = Object.fromEntries(line.map((text, column) => [COLUMNS[first + column], text]).filter(([, text]) => text));
        if (values.counts) values.counts = this.#countsOf(values.counts);
        const [same, rival] = first ? [graph.get(below[at])] : graph.called(line[0]);
        if (rival || filled.has(same?.key) || (same && same.section !== "preconditions") || (!first && !line[0])) throw new Refusal("ambiguous", { title: line[0] });
        const key = same?.key ?? commands.create("preconditions", values.label);
        filled.add(key);
        delete values.label;
        this.#put(commands, key, values);
      }
      commands.remarks.push(say("pastedRows", { count: rows.length, added: graph.parts.size - before }), hasHeading ? say("skippedHeading") : "");
    });
    event.target.focus();
  }
}
