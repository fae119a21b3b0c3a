// What the server put on the page, and small helpers for building on it.

export const page = JSON.parse(document.getElementById("editor-data").textContent);

export function say(key, values = {}) {
  return page.texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text, onclick, className = "small") {
  return element("button", { type: "button", className, onclick }, text);
}

export function shape(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function debounced(work, pause) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, pause);
  };
}

export const folded = (text) => text.trim().replace(/\s+/g, " ").toLowerCase().replaceAll("ё", "е");

export function limitPaste(lines) {
  if (lines > page.limits.pasted) throw new Refusal("tooManyLines", { limit: page.limits.pasted });
}

// An edit that cannot be made. Its message is for the user, and `links` lead to what stands in the way.
export class Refusal extends Error {
  constructor(key, values, links = []) {
    super(say(key, values));
    this.links = links;
  }
}
