// The mouse on the drawing: selecting, the node's own buttons and menu, and dragging a branch to another gate.
import { isBlank } from "./graph.js";
import { byId, page, shape } from "./page.js";
import { nodeTitle } from "./symbols.js";

const DRAG_FROM = 6; // pixels
const EDGE = 24;

export function enablePointer(editor, drawing, actions) {
  const { svg, canvas } = drawing;
  const menu = byId("node-menu");
  const nodeUnder = ({ clientX, clientY }) => drawing.nodeAt(document.elementFromPoint(clientX, clientY));
  let drag = null;

  actions.menu = () => {
    const node = editor.selected;
    if (!node) return;
    const has = { gate: node.gate, key: node.key, parent: node.parent };
    for (const item of menu.querySelectorAll("[data-needs]")) item.hidden = !has[item.dataset.needs];
    menu.showPopover();
    const box = byId(`node-${node.id}`).getBoundingClientRect();
    const within = (wanted, room) => `${Math.max(8, Math.min(wanted, room - 8))}px`;
    Object.assign(menu.style, { left: within(box.right, innerWidth - menu.offsetWidth), top: within(box.top, innerHeight - menu.offsetHeight) });
    menu.querySelector("button:not([hidden])")?.focus();
  };
  menu.addEventListener("click", () => {
    menu.hidePopover();
    svg.focus({ preventScroll: true });
  }, { capture: true });
  menu.addEventListener("keydown", (event) => {
    const items = [...menu.querySelectorAll("button:not([hidden])")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    items.at((items.indexOf(event.target) + step) % items.length).focus();
  });

  svg.addEventListener("pointerdown", (event) => {
    const node = drawing.nodeAt(event.target);
    const action = event.target.closest("[data-action]")?.dataset.action;
    const isSymbol = Boolean(event.target.closest(".symbol"));
    svg.focus({ preventScroll: true }); // this ends a description, and so may lay the tree out anew
    const same = node && editor.nodes.get(node.id);
    if (!same) return;
    editor.select(same.id, false);
    drag = { node: same, action, isSymbol, from: event, mayMove: page.mayEdit && !action && !event.button && event.pointerType !== "touch" };
  });
  window.addEventListener("pointermove", (event) => {
    if (!drag?.mayMove || (!drag.ghost && Math.hypot(event.clientX - drag.from.clientX, event.clientY - drag.from.clientY) < DRAG_FROM)) return;
    drag.ghost ??= canvas.sheet.appendChild(shape("g", { class: "ghost" }, shape("rect", { x: -82, y: -14, width: 164, height: 28, rx: 6 }), shape("text", {}, nodeTitle(drag.node).slice(0, 22))));
    const frame = svg.getBoundingClientRect();
    const push = (at, from, to) => (at < from + EDGE ? 12 : at > to - EDGE ? -12 : 0);
    canvas.shift(push(event.clientX, frame.left, frame.right), push(event.clientY, frame.top, frame.bottom));
    drag.ghost.setAttribute("transform", `translate(${canvas.pointOf(event)})`);
    svg.querySelector(".target")?.classList.remove("target");
    const place = placeFor(event);
    if (place) byId(`node-${place.parent.id}`)?.classList.add("target");
  });
  window.addEventListener("pointerup", (event) => {
    if (!drag) return;
    const { node, ghost, action, isSymbol } = drag;
    const place = ghost && placeFor(event);
    end();
    // After the click, which would close a menu that opened now.
    if (event.button === 2) setTimeout(actions.menu);
    else if (action) setTimeout(actions[action]);
    else if (isSymbol && !ghost && node.isTransfer) editor.show(node.key);
    else if (place) editor.edit((commands) => (event.ctrlKey || event.altKey ? commands.insert(place.parent, node.term, place.index) : commands.move(node, place.parent, place.index)));
  });
  window.addEventListener("pointercancel", end);
  svg.addEventListener("keydown", ({ key }) => key === "Escape" && end());
  svg.addEventListener("contextmenu", (event) => event.preventDefault());
  svg.addEventListener("mousedown", (event) => {
    event.preventDefault(); // no text is selected by a drag
    if (event.detail !== 2 || !drag || drag.action) return;
    actions[drag.isSymbol && drag.node.gate ? "nextKind" : "describe"]();
    end();
  });

  function end() {
    drag?.ghost?.remove();
    svg.querySelector(".target")?.classList.remove("target");
    drag = null;
  }

  // On a gate it goes under that gate; on a precondition, beside it.
  function placeFor(event) {
    const over = nodeUnder(event);
    if (!over || over.id === drag.node.id) return null;
    if (over.gate || (!over.parent && isBlank(over.part))) return { parent: over };
    return over.parent && { parent: over.parent, index: over.path.at(-1) + (canvas.pointOf(event)[0] > over.x ? 1 : 0) };
  }
}
