// An indented list as a tree, and back. An item is {label, kind, k, children}; "[AND]" or "[2/3]" after a line sets its gate.
import { gateOf, isVote, votesOf } from "./formula.js";
import { isGate, titleOf } from "./graph.js";
import { say } from "./page.js";

const MARKER = /^(?:([•◦▪▫■□●○·‣⁃*+\-–—§Ø\uf000-\uf0ff])\s*|(o)\s{2,}|(o)\t|(\d+(?:\.\d+)+\.?|\d+[.)]|\p{Ll}[.)]|[ivx]+[.)])\s+)/u;
const GATE = /\s*[[(](and|or|xor|not|и|или|не|=?\d+\s*(?:\/|of|из)\s*\d+)[\])]\s*:?$/iu;
const KINDS = { и: "and", или: "or", не: "not" };
const MAX_LINES_WRITTEN = 5000;

export function readOutline(clipboard) {
  const lines = linesOfHtml(clipboard.getData("text/html")) ?? linesOfText(clipboard.getData("text/plain"));
  const top = { depth: -1, children: [] };
  const open = [top];
  for (const { depth, text } of lines) {
    while (open.at(-1).depth >= depth) open.pop();
    const item = { ...itemOf(text), depth, children: [] };
    open.at(-1).children.push(item);
    open.push(item);
  }
  return top.children;
}

export const countLines = (items) => items.reduce((sum, item) => sum + 1 + countLines(item.children), 0);

function itemOf(line) {
  const text = line.replace(/\s+/g, " ").trim().replace(/[;:]$/, "");
  const word = text.match(GATE)?.[1].toLowerCase();
  if (!word) return { label: text };
  const k = word.match(/\d+/)?.[0];
  const kind = k ? (word.startsWith("=") ? "exactly" : "atleast") : (KINDS[word] ?? word);
  return { label: text.replace(GATE, ""), kind, k: Number(k ?? 0) };
}

// Word's plain text loses the levels of a list. Its HTML has them in a style, and other editors nest their lists.
function linesOfHtml(html) {
  if (!/<li[\s>]|mso-list:\s*l\d/i.test(html)) return null;
  // Styles are renamed, since the content security policy forbids them even in a document that is only parsed.
  const plain = html.replace(/<style[\s\S]*?<\/style>/gi, "").replace(/(\s)style=/gi, "$1data-style=");
  const { body } = new DOMParser().parseFromString(plain, "text/html");
  for (const marker of body.querySelectorAll("[data-style*='mso-list:Ignore' i]")) marker.remove();
  const lines = [...body.querySelectorAll("li, :is(p, h1, h2, h3, h4):not(li *)")].map((block) => {
    let depth = Number(block.dataset.style?.match(/mso-list:\s*l\d+\s+level(\d+)/)?.[1] ?? block.dataset.ariaLevel ?? block.ariaLevel ?? 0);
    if (!depth) for (let list = block.closest("ul, ol"); list; list = list.parentElement.closest("ul, ol")) depth += 1;
    const own = block.cloneNode(true);
    for (const inner of own.querySelectorAll("ul, ol")) inner.remove();
    return { depth, text: own.textContent };
  });
  return lines.filter(({ text }) => text.trim());
}

// By the indent; at one indent, by the numbering (1.2.1) or by the kind of marker.
function linesOfText(text) {
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim());
  const indents = lines.map((line) => line.match(/^\s*/)[0].replaceAll("\t", "    ").length);
  const isFlat = new Set(indents).size === 1;
  const styles = [];
  return lines.map((line, at) => {
    const marker = line.trimStart().match(MARKER);
    const style = (marker?.[0].trim() ?? "").replace(/\d+/g, "1").replace(/\.$/, "").replace(/\p{Ll}+(?=\)?$)/u, marker?.[4] ? "a" : "o");
    if (!styles.includes(style)) styles.push(style);
    return { depth: isFlat ? styles.indexOf(style) : indents[at], text: line.trimStart().slice(marker?.[0].length ?? 0) };
  }).filter((line) => line.text.trim());
}

export function writeOutline(graph, top) {
  const [lines, opened] = [[], new Set()];
  const add = (term, depth) => {
    const part = term.key && graph.get(term.key);
    const gate = part ? isGate(part) && !opened.has(part.key) && gateOf(part) : term.inputs && term;
    opened.add(term.key);
    const vote = gate && isVote(gate) && `${gate.kind === "exactly" ? "=" : ""}${votesOf(gate)}/${gate.inputs.length}`;
    const sign = gate?.inputs?.length ? ` [${vote || say(`sign_${gate.kind}`)}]` : "";
    lines.push("\t".repeat(depth) + `${part ? titleOf(part) : (term.constant ?? "")}${sign}`.trim());
    for (const input of gate?.inputs ?? []) if (lines.length < MAX_LINES_WRITTEN) add(input, depth + 1);
  };
  add(top, 0);
  return lines.join("\n");
}
