// A dialog that chooses a part of the model, or describes a new one.
import { titleOf } from "./graph.js";
import { button, byId, element, folded, say } from "./page.js";

const MAX_OFFERED = 50;

// `take` gets {key}, {label} for a new part, or {} for the choice that `none` words.
export function pick({ title, help, parts, none }, take) {
  const [dialog, input, list] = ["picker", "picker-text", "picker-offers"].map(byId);
  const offer = (text, choice, ...more) => {
    const made = button(text, () => {
      dialog.close();
      take(choice);
    }, "quiet");
    made.append(...more);
    return made;
  };
  input.oninput = () => {
    const label = input.value.trim().replace(/\s+/g, " ");
    const found = parts.filter((part) => folded(`${titleOf(part)} ${part.name}`).includes(folded(label)));
    const same = found.filter((part) => [titleOf(part), part.name].some((one) => folded(one) === folded(label)));
    const existing = (part) => offer(titleOf(part), { key: part.key }, " ", element("span", { className: "help" }, say(part.section)));
    const isNone = none && folded(none).startsWith(folded(label));
    list.replaceChildren(
      ...(isNone ? [offer(none, {})] : []),
      ...same.map(existing),
      ...(label && !same.length ? [offer(say("createNew", { title: label }), { label })] : []),
      ...found.filter((part) => !same.includes(part)).slice(0, MAX_OFFERED).map(existing),
    );
  };
  dialog.onkeydown = (event) => {
    const stops = [input, ...list.children];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) stops.at((stops.indexOf(event.target) + step) % stops.length).focus();
    else if (event.key !== "Enter" || event.target !== input || event.isComposing) return;
    else if (input.value.trim()) list.firstChild.click();
    event.preventDefault();
  };
  byId("picker-title").textContent = title;
  byId("picker-help").textContent = help;
  input.value = "";
  input.oninput();
  dialog.showModal();
  input.focus();
}
