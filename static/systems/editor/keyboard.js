// The keys and the clipboard. Letters go by their place on the keyboard, so they work in any layout.
import { readOutline } from "./outline.js";
import { byId } from "./page.js";

const EVERYWHERE = { "Ctrl+KeyS": "save", "Ctrl+KeyF": "search", "Ctrl+Enter": "nextBlank" };
const OUTSIDE_TEXT = { "Ctrl+KeyZ": "undo", "Ctrl+Shift+KeyZ": "redo", "Ctrl+KeyY": "redo" };
const ON_THE_TREE = {
  Enter: "addSibling", "Shift+Enter": "addChild", Insert: "addChild", F2: "describe", Delete: "remove", Backspace: "remove",
  ArrowUp: "up", ArrowDown: "down", ArrowLeft: "left", ArrowRight: "right", Home: "top", Space: "fold",
  "Ctrl+ArrowDown": "indent", "Ctrl+ArrowUp": "outdent", "Ctrl+ArrowLeft": "earlier", "Ctrl+ArrowRight": "later",
  KeyG: "nextKind", KeyN: "negate", KeyE: "details", KeyW: "never", "Ctrl+Shift+KeyV": "pasteSame",
  ContextMenu: "menu", "Shift+F10": "menu", KeyM: "menu", Equal: "zoomIn", Minus: "zoomOut", Digit0: "fit", F1: "help",
};

export function chordOf({ ctrlKey, metaKey, shiftKey, altKey, code, key }) {
  return `${ctrlKey || metaKey ? "Ctrl+" : ""}${altKey ? "Alt+" : ""}${shiftKey ? "Shift+" : ""}${key.length > 1 ? key : code}`;
}

export function enableKeyboard(svg, actions) {
  document.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.defaultPrevented || !event.key || target.closest("dialog")) return;
    const chord = chordOf(event);
    // A field that is part of the model shares the model's history.
    const ownUndo = target.matches("#naming-text, #node-name, [type=search]");
    const action = EVERYWHERE[chord] ?? (ownUndo ? undefined : OUTSIDE_TEXT[chord]) ?? (target === svg ? ON_THE_TREE[chord] : undefined);
    if (chord === "Escape" && byId("panel").contains(target)) (byId("events").hidden ? svg : byId("event-tree")).focus();
    if (!action) return;
    event.preventDefault();
    actions[action]();
  });

  // The browser sends these to the body, since the drawing is no text field.
  const onTree = (name, work) => document.addEventListener(name, (event) => {
    if (document.activeElement !== svg || event.defaultPrevented) return;
    event.preventDefault();
    work(event.clipboardData);
  });
  for (const name of ["copy", "cut"]) onTree(name, (clipboard) => clipboard.setData("text/plain", actions[name]() ?? ""));
  onTree("paste", (clipboard) => {
    if (actions.isOwn(clipboard.getData("text/plain"))) return actions.paste();
    const items = readOutline(clipboard);
    if (items.length) actions.pasteOutline(items);
  });
}
