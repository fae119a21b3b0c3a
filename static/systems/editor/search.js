// Finds nodes by description or name. Enter goes from one to the next, and opens the way to it.
import { titleOf } from "./graph.js";
import { byId, folded, say } from "./page.js";

export function matching(graph, text, section) {
  const words = folded(text).split(" ");
  return graph.inOrder(section).filter((part) => words.every((word) => folded(`${titleOf(part)} ${part.name}`).includes(word)));
}

export function enableSearch(editor, svg) {
  const [field, count] = [byId("search"), byId("search-count")];
  let at = 0;

  function go(step) {
    const text = field.value.trim();
    const isExact = (part) => [part.name, titleOf(part)].some((one) => folded(one) === folded(text));
    const found = text ? matching(editor.graph, text).sort((a, b) => isExact(b) - isExact(a)) : [];
    at = step && found.length ? (at + step + found.length) % found.length : 0;
    count.textContent = text && (found.length ? `${at + 1} / ${found.length}` : say("notFound"));
    if (found.length) editor.show(found[at].key);
    else editor.emit("change");
  }

  field.addEventListener("input", () => go(0));
  field.addEventListener("keydown", (event) => {
    if (event.key === "Enter") go(event.shiftKey ? -1 : 1);
    if (event.key === "Escape") svg.focus();
  });
}
