// Messages. A notice stays until its cause is gone; a remark is about the last edit.
import { byId, element } from "./page.js";

export function notice(id, tone, ...content) {
  const old = byId(`notice-${id}`);
  if (!content.length) return old?.remove();
  const made = element("div", { id: `notice-${id}`, className: `notice row ${tone}`, role: tone === "bad" ? "alert" : "status" }, ...content);
  if (!old) byId("notices").append(made);
  else if (!old.isEqualNode(made)) old.replaceWith(made);
}

const REMARK_STAYS = 15_000; // one with links stays until the next edit
let timer;

export function remark(text = "", links = []) {
  clearTimeout(timer);
  if (text && !links.length) timer = setTimeout(remark, REMARK_STAYS);
  byId("remark").replaceChildren(text, ...links.slice(0, 5).map(linkTo));
  byId("remark").classList.toggle("shown", Boolean(text));
}

export const linkTo = ({ title, url }) => element("a", { href: url }, title);
