// What a button, a key or the node's menu does. Each acts on the selected node.
import { isBlank, isGate, titleOf } from "./graph.js";
import { canOpen } from "./layout.js";
import { remark } from "./notices.js";
import { countLines, writeOutline } from "./outline.js";
import { byId, folded, limitPaste, Refusal, say } from "./page.js";

let topics = 0;

export function treeActions(editor, drawing, { name, panel }) {
  const { graph } = editor;
  const onNode = (work) => (...values) => editor.selected && work(editor.selected, ...values);
  const edit = (work) => onNode((node, topic) => editor.edit((commands) => work(commands, node), topic));
  const go = (find) => onNode((node) => editor.select((find(node) ?? node).id));
  const indexOf = (node) => node.path.at(-1);
  const siblings = (node) => node.parent?.children ?? editor.roots;
  const gateAt = (node) => (node.gate || !node.parent ? node : node.parent);
  const kind = (value) => edit((commands, node) => commands.setKind(gateAt(node), value));

  // Makes a node, and asks for its description.
  function add(work, next) {
    const topic = `new ${++topics}`;
    editor.emit("showTree");
    if (editor.edit(work, topic)) name(topic, next);
  }
  const addUnder = (parent, section, index) => add((commands) => commands.insert(parent, { key: commands.create(section) }, index), section === "events" ? "addCause" : "addSibling");

  function beside(node, step) {
    const row = [...editor.nodes.values()].filter((other) => other.level === node.level);
    return row[row.indexOf(node) + step];
  }

  let copied = null;
  const actions = {
    undo: () => editor.step("undo"),
    redo: () => editor.step("redo"),
    addOutcome: () => add((commands) => commands.create("outcomes"), "addCause"),
    addCause: () => (editor.selected ? addUnder(gateAt(editor.selected), "preconditions") : actions.addOutcome()),
    addChild: onNode((node) => addUnder(node, "preconditions")),
    addGate: () => (editor.selected ? addUnder(gateAt(editor.selected), "events") : actions.addOutcome()),
    addSibling: () => (editor.selected?.parent ? addUnder(editor.selected.parent, "preconditions", indexOf(editor.selected) + 1) : actions.addCause()),
    describe: () => name(),
    remove: edit((commands, node) => commands.remove(node)),
    negate: edit((commands, node) => commands.negate(node)),
    wrap: onNode((node) => add((commands) => commands.wrap(node))),
    nextKind: onNode((node) => kind({ or: "and", and: "atleast" }[gateAt(node).gate?.kind] ?? "or")()),
    indent: edit((commands, node) => {
      if (!node.parent || !indexOf(node)) throw new Refusal("nothingBefore");
      return commands.move(node, siblings(node)[indexOf(node) - 1]);
    }),
    outdent: edit((commands, node) => {
      if (!node.parent?.parent) throw new Refusal("atTheTop");
      return commands.move(node, node.parent.parent, indexOf(node.parent) + 1);
    }),
    earlier: edit((commands, node) => (node.parent && indexOf(node) ? commands.move(node, node.parent, indexOf(node) - 1) : undefined)),
    later: edit((commands, node) => (node.parent && node !== siblings(node).at(-1) ? commands.move(node, node.parent, indexOf(node) + 2) : undefined)),

    up: go((node) => node.parent),
    left: go((node) => beside(node, -1)),
    right: go((node) => beside(node, 1)),
    top: go(() => editor.roots[0]),
    down: onNode((node) => {
      if (node.isTransfer) editor.show(node.key);
      else if (node.isFolded) editor.fold(node);
      else editor.select((node.children[0] ?? node.below?.[0] ?? node).id);
    }),
    fold: onNode((node) => (node.isTransfer ? editor.show(node.key) : canOpen(node) && editor.fold(node))),
    unfoldAll() {
      editor.closed.clear();
      editor.refresh();
      drawing.fit(true);
    },
    fit: () => drawing.fit(),
    zoomIn: () => drawing.canvas.scaleBy(1.25),
    zoomOut: () => drawing.canvas.scaleBy(0.8),
    details: () => panel.focus(),
    never: onNode((node) => node.key && editor.figures.suppose(node.key)),
    nextBlank() {
      const blank = graph.inOrder("preconditions").filter((part) => isBlank(part) && !part.typed?.evidence);
      const next = blank.find((part) => part.order > (editor.selected?.part?.order ?? -1)) ?? blank[0];
      if (!next) return remark(say("allKnown"));
      editor.show(next.key);
      panel.focus();
    },
    help: () => byId("help").showModal(),

    // Gives the text for the clipboard.
    copy: onNode((node) => {
      const keys = graph.under(node.term);
      const outside = (key) => key !== node.key && graph.index.uses.get(key).some((slot) => !keys.has(slot.owner) && !`${slot.id}.`.startsWith(`${node.id}.`));
      const shared = new Set([...keys].filter(outside));
      copied = { term: node.term, shared, parts: new Map([...keys].map((key) => [key, graph.get(key)])), text: writeOutline(graph, node.term) };
      editor.lifted = undefined;
      remark(say("onClipboard"));
      return copied.text;
    }),
    cut: onNode((node) => {
      const text = actions.copy();
      editor.lifted = node;
      editor.select(node.id);
      remark(say("lifted"));
      return text;
    }),
    isOwn: (text) => copied !== null && folded(text) === folded(copied.text),
    paste: edit((commands, node) => {
      if (!copied) throw new Refusal("nothingCopied");
      const lifted = editor.nodes.get(editor.lifted?.id) ?? editor.lifted;
      return lifted ? commands.move(lifted, gateAt(node)) : commands.insert(gateAt(node), commands.copyOf(copied));
    }),
    pasteSame: edit((commands, node) => {
      if (!copied || [...copied.parts.keys()].some((key) => !graph.get(key))) throw new Refusal("nothingCopied");
      return commands.insert(gateAt(node), copied.term);
    }),
    pasteOutline(items, node = editor.selected) {
      const pasted = editor.edit((commands) => {
        limitPaste(countLines(items));
        let [parent, list] = [node && (node.part && isBlank(node.part) ? node : gateAt(node)), items];
        const [head] = items;
        const isWhole = items.length === 1 && head.children.length > 0;
        if (!parent) {
          const key = commands.create("outcomes", isWhole ? head.label : "");
          parent = { key, id: key };
        }
        const target = parent.key && graph.get(parent.key);
        // A list that starts with the selected event itself gives that event's causes.
        if (isWhole && target && isGate(target) && folded(titleOf(target)) === folded(head.label)) {
          list = head.children;
          if (head.kind && head.kind !== "not" && isBlank(target)) commands.setKind(parent, head.kind, head.k);
        }
        for (const term of commands.outlineTerms(list)) commands.insert(parent, term);
        commands.remarks.push(say("pastedOutline"));
        return parent.id;
      });
      if (pasted) drawing.fit(true);
    },
  };
  return actions;
}
