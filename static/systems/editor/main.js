// The editor's page: it joins the model to its views.
import { treeActions } from "./actions.js";
import { Drafts } from "./drafts.js";
import { Drawing } from "./drawing.js";
import { Editor } from "./editor.js";
import { EventView } from "./event-view.js";
import { Figures } from "./figures.js";
import { gateOf } from "./formula.js";
import { isBlank, titleOf } from "./graph.js";
import { Grid } from "./grid.js";
import { enableGuide } from "./guide.js";
import { enableKeyboard } from "./keyboard.js";
import { Naming } from "./naming.js";
import { remark } from "./notices.js";
import { byId, page, say } from "./page.js";
import { Panel } from "./panel.js";
import { enablePointer } from "./pointer.js";
import { Saving } from "./saving.js";
import { enableSearch } from "./search.js";
import { Reader } from "./typed.js";

export const editor = new Editor(page.state);
const svg = byId("tree");
const drawing = new Drawing(editor, svg);
editor.figures = new Figures(editor, () => (events.isShown ? events.drawing : drawing).inSight);
const [panel, grid] = [new Panel(editor), new Grid(editor)];
export const actions = treeActions(editor, drawing, { panel, name: (...values) => naming.start(...values) });
const naming = new Naming(editor, drawing, actions);
const events = new EventView(editor, actions);
const removeNode = actions.remove;

// Each button with data-view shows the element of that id, and hides the others.
function showView(id) {
  for (const tab of document.querySelectorAll("[data-view]")) {
    tab.ariaPressed = tab.dataset.view === id;
    byId(tab.dataset.view).hidden = tab.dataset.view !== id;
  }
  editor.maySelectNothing = events.isShown;
  grid.update();
  if (events.isShown) return;
  events.update();
  if (editor.selected) editor.figures.soon();
  else editor.refresh();
}

function showEvents(key) {
  showView("events");
  events.open(key);
  events.svg.focus({ preventScroll: true });
}

Object.assign(actions, {
  showTree() {
    showView("sheet");
    svg.focus({ preventScroll: true });
  },
  showGrid() {
    showView("grid");
    grid.focus();
  },
  showEvents: () => showEvents(),
  remove: () => (events.isShown ? events.remove() : removeNode()),
  search: () => byId("search").select(),
  save: () => {},
});
editor.on("showTree", () => showView("sheet"));
editor.on("showEvents", ({ key }) => showEvents(key));
editor.on("leaving", () => naming.finish());
enableKeyboard(svg, actions);
enablePointer(editor, drawing, actions);
enableSearch(editor, svg);

document.addEventListener("click", (event) => {
  const action = event.target.closest("button[data-action]")?.dataset.action;
  const key = event.target.closest("#editor a[href^='#']")?.getAttribute("href").slice(1);
  if (key && editor.graph.get(key)) {
    event.preventDefault();
    editor.show(key);
  }
  if (!action) return;
  event.preventDefault();
  const result = actions[action]();
  if (action === "copy" || action === "cut") navigator.clipboard?.writeText(result).catch(() => {}); // the page's own paste needs no clipboard
});

if (page.mayEdit) {
  const drafts = new Drafts(editor);
  const saving = new Saving(editor, new Reader(editor), drafts);
  enableGuide(editor, actions);

  async function compute(node) {
    if (!(await saving.save())) return;
    const blank = editor.graph.inOrder().filter(isBlank);
    if (blank.length) {
      editor.show(blank[0].key);
      return remark(say("incomplete"), blank.map((part) => ({ title: titleOf(part), url: `#${part.key}` })));
    }
    byId("compute").elements.event.value = node?.part.name ?? "";
    byId("compute").submit();
  }
  Object.assign(actions, {
    save: () => saving.save(),
    compute: () => compute(),
    analyse() {
      const node = editor.selected;
      if (node.key || editor.edit((commands) => commands.describe(node, say("group")))) compute(editor.selected);
    },
  });
  // The other pages of the model, and its files, are made from what is saved.
  document.addEventListener("click", async (event) => {
    const control = event.target.closest("[data-saves] :is(a[href], form button), a[data-saves]");
    if (!control || event.ctrlKey || event.metaKey || control.getAttribute("href")?.startsWith("#")) return;
    event.preventDefault();
    if (!(await saving.save())) return;
    const { revision } = editor.graph;
    if (control.form?.elements.base) control.form.elements.base.value = revision;
    if (control.form) control.form.requestSubmit();
    else location.assign(control.href.replace(/\/revisions\/\d+\//, `/revisions/${revision}/`));
  });
  // A page that the browser kept for its Back button may show a model that has changed since.
  window.addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  await drafts.restore();
}

editor.refresh();
drawing.fit(true);
const asked = decodeURIComponent(location.hash.slice(1));
drawing.draw();
svg.focus({ preventScroll: true });
// A model whose outcomes all come from event trees opens on the first of those.
const [firstTree] = editor.graph.inOrder("event_trees");
if (editor.graph.get(asked)) editor.show(asked);
else if (firstTree && !editor.graph.inOrder("outcomes").some((part) => gateOf(part).inputs.length)) editor.show(firstTree.key);
byId("editor").dataset.ready = "";
