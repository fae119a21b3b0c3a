// The view of event trees: which tree is shown, its selected spot, and what buttons, keys and the pointer do there.
// The part that the spot stands for is selected in the editor too, so the side panel holds its forms.
import { createTree, TreeCommands } from "./event-commands.js";
import { EventDrawing } from "./event-drawing.js";
import { startOf } from "./event-forks.js";
import { isBlank, isGate, titleOf } from "./graph.js";
import { chordOf } from "./keyboard.js";
import { byId, element, page, say } from "./page.js";
import { pick } from "./picker.js";

const KEYS = {
  Enter: "choose", Space: "choose", Insert: "split", KeyB: "split", KeyO: "end", Delete: "remove", Backspace: "remove",
  F2: "describe", KeyE: "details", ArrowUp: "up", ArrowDown: "down", ArrowLeft: "left", ArrowRight: "right", Home: "top",
  Equal: "zoomIn", Minus: "zoomOut", Digit0: "fit", F1: "help",
};
const START = "start--1--1";

export class EventView {
  #key;
  #spotId = START;
  #isEditing = false;

  constructor(editor, actions) {
    Object.assign(this, { editor, actions, root: byId("events"), svg: byId("event-tree") });
    const { svg } = this;
    this.drawing = new EventDrawing(editor, svg);
    const own = this.#actions();
    svg.addEventListener("click", ({ target, detail }) => {
      const spot = this.drawing.spotAt(target);
      if (!spot || (detail > 1 && spot.id !== this.#spotId)) return;
      this.#select(spot.id);
      if (spot.kind === "split" ? detail < 2 : detail === 2 || (spot.kind === "start" && !spot.terms.length)) own.choose();
    });
    svg.addEventListener("keydown", (event) => {
      const action = own[KEYS[chordOf(event)]];
      if (!action) return;
      event.preventDefault();
      action();
    });
    document.addEventListener("click", ({ target }) => own[target.closest("button[data-event]")?.dataset.event]?.());
    byId("event-trees").addEventListener("change", ({ target }) => this.open(target.value));
    byId("event-label").addEventListener("input", ({ target }) => editor.edit((commands) => commands.setText(this.#key, "label", target.value.trim()), `label ${this.#key}`));
    editor.on("change", () => this.#isEditing || this.update());
    editor.on("figures", () => this.isShown && this.#show());
    this.remove = own.remove;
  }

  get isShown() {
    return !this.root.hidden;
  }

  get #spot() {
    return this.drawing.spots.get(this.#spotId);
  }

  // With no key, the tree that has the selected part, or the one that was shown last.
  open(key) {
    const { graph, selected } = this.editor;
    const holders = graph.index.inTrees.get(selected?.key);
    const wanted = key ?? (holders && !holders.has(this.#key) ? [...holders][0] : this.#key);
    if (wanted !== this.#key) this.#spotId = START;
    this.#key = wanted;
    this.#layOut();
    this.#show();
    this.drawing.fit();
    const holding = !key && this.#spot?.key !== selected?.key && this.#holding(selected?.key);
    this.#select(holding ? holding.id : this.#spot ? this.#spotId : START);
  }

  update() {
    const { editor } = this;
    editor.maySelectNothing = this.isShown;
    byId("spot").hidden = !this.isShown;
    if (!this.isShown) return;
    this.#layOut();
    const key = editor.selected?.key;
    if (key && key !== this.#spot?.key) this.#spotId = this.#holding(key)?.id;
    else if (!key && this.#spot?.key) return editor.show(this.#spot.key);
    this.#show();
  }

  #holding(key) {
    return key && [...this.drawing.spots.values()].find((spot) => spot.key === key);
  }

  #layOut() {
    const { graph } = this.editor;
    const old = this.drawing.part?.key;
    if (!graph.get(this.#key)) this.#key = graph.inOrder("event_trees")[0]?.key;
    this.drawing.layOut(graph.get(this.#key));
    this.svg.toggleAttribute("hidden", !this.#key);
    if (old !== this.#key) this.drawing.fit();
  }

  #select(id) {
    const { editor } = this;
    this.#spotId = id;
    if (this.#spot) this.drawing.follow(this.#spot);
    if (this.#spot?.key) return editor.show(this.#spot.key);
    editor.selected = undefined;
    editor.emit("change");
  }

  #show() {
    const { drawing } = this;
    const { part, forks } = drawing;
    const spot = this.#spot;
    drawing.draw(spot ?? {});
    const trees = this.editor.graph.inOrder("event_trees");
    const options = trees.map((one) => element("option", { value: one.key }, titleOf(one)));
    const list = byId("event-trees");
    if (options.length !== list.length || options.some((one, at) => !one.isEqualNode(list[at]))) list.replaceChildren(...options);
    list.value = this.#key;
    list.hidden = trees.length < 2;
    const forking = forks?.ways.filter((way) => way.isLone || (way.onward.length > 1 && !way.isPair)) ?? [];
    const states = {
      none: !part,
      tree: part,
      bare: part && !forks.columns.length,
      lone: forking.some((way) => way.isLone),
      tangled: forking.some((way) => !way.isLone),
      formulas: part && [startOf(part), ...forks.columns.flatMap(({ barriers }) => barriers)].some((term) => term && !term.key),
      [spot?.kind]: true,
      column: spot?.kind === "barrier" && spot.formula,
      causes: spot?.key && spot.kind !== "end" && (isGate(this.editor.graph.get(spot.key)) || (page.mayEdit && isBlank(this.editor.graph.get(spot.key)))),
    };
    for (const item of document.querySelectorAll("[data-when]")) item.hidden = !item.dataset.when.split(" ").some((state) => states[state]);
    byId("spot").hidden = !spot || spot.kind === "split";
    const label = byId("event-label");
    if (part && (label !== document.activeElement || label.value.trim() !== (part.record.label ?? ""))) label.value = part.record.label ?? "";
    label.placeholder = part?.key.slice(1) ?? "";
    if (byId("spot").hidden) return;
    byId("spot-kind").textContent = say(`spot_${spot.kind}`, { number: spot.way?.sequences[0] + 1 });
    const steps = [];
    for (let way = spot.way; way; way = way.parent) if (way.step) steps.unshift(drawing.titleOf({ kind: "branch", way }));
    byId("spot-way").textContent = spot.way ? [steps.join("; "), spot.kind === "end" && drawing.titleOf(spot)].filter(Boolean).join(" → ") : spot.key ? "" : drawing.titleOf(spot);
    const chance = drawing.chanceOf(spot);
    byId("spot-chance").textContent = chance && say("branchChance", { chance });
    const [value, unit, state] = spot.way || !spot.key ? drawing.figureOf(spot) : [];
    Object.assign(byId("spot-figure"), { className: `figure ${state}`, hidden: !value && !unit }).replaceChildren(element("b", {}, value), " ", unit);
  }

  // `next` finds the spot to select, once the edit is made.
  #edit(work, next = () => this.#spot) {
    const width = this.drawing.bounds?.right;
    this.#isEditing = true;
    const isMade = this.editor.edit((commands) => void work(new TreeCommands(commands, this.#key), commands));
    this.#isEditing = false;
    if (!isMade) return;
    this.#layOut();
    if (this.drawing.bounds?.right !== width) this.drawing.fit();
    this.#select(next()?.id ?? START);
    (this.#key ? this.svg : this.root.querySelector("[data-when=none] button")).focus({ preventScroll: true });
  }

  #actions() {
    const { editor, drawing, actions } = this;
    const { graph } = editor;
    const at = (work) => () => this.#spot && work(this.#spot);
    const editing = (work) => () => page.mayEdit && this.#key && work(this.#spot ?? drawing.spots.get(START));
    const keyOf = (commands, { key, label }, section) => key ?? (label && commands.create(section, label));
    const endAt = (row) => () => [...drawing.spots.values()].findLast((spot) => spot.kind === "end" && spot.row <= row);
    const notEnds = () => graph.inOrder().filter((part) => !drawing.part.record.sequences.some(({ outcome }) => outcome === part.key));
    const go = (across, along, sign) => at((spot) => {
      const ahead = [...drawing.spots.values()].filter((one) => sign * (one[along] - spot[along]) > 0);
      const cost = (one) => 1000 * Math.abs(one[across] - spot[across]) + Math.abs(one[along] - spot[along]);
      if (ahead.length) this.#select(ahead.reduce((best, one) => (cost(one) < cost(best) ? one : best)).id);
    });
    const removeColumn = (answer) => editing((spot) => spot.kind === "barrier" && spot.formula && this.#edit((tree, commands) => {
      commands.remarks.push(say("columnGone", { title: drawing.titleOf(spot), answer: say(answer ? "yes" : "no") }));
      tree.removeBarrier(spot.formula, answer);
    }));

    const own = {
      create: () => this.#edit((_, commands) => {
        this.#key = createTree(commands);
      }, () => undefined),
      removeTree: editing(() => this.#edit((tree, commands) => {
        commands.remarks.push(say("treeGone", { title: titleOf(drawing.part) }));
        tree.remove();
      }, () => undefined)),
      complete: editing(() => this.#edit((tree) => tree.complete())),
      start: editing(() => pick({ title: say("pickStart"), help: say("pickStartHelp"), parts: notEnds() }, (choice) => {
        this.#edit((tree, commands) => tree.setStart(keyOf(commands, choice, "preconditions")), () => undefined);
      })),
      split: editing((spot) => {
        const ways = spot.ways ?? (spot.way ? [spot.way] : drawing.forks.ends);
        const parts = graph.inOrder().filter((part) => part.section !== "outcomes" && part.cells?.counts !== "frequency" && part.key !== startOf(drawing.part)?.key);
        pick({ title: say(ways.length > 1 ? "splitAll" : "pickBarrier"), help: say("pickBarrierHelp"), parts }, (choice) => {
          let key;
          this.#edit((tree, commands) => {
            key = keyOf(commands, choice, "preconditions");
            tree.split(ways, { key });
          }, () => this.#holding(key));
        });
      }),
      end: editing(({ way }) => {
        if (!way) return;
        const start = startOf(drawing.part);
        const causes = graph.under({ inputs: [...(start ? [start] : []), ...drawing.forks.sequences[way.sequences[0]].terms.slice(0, way.depth)] });
        const parts = graph.inOrder("outcomes").filter((part) => !part.record.network && !causes.has(part.key));
        pick({ title: say("pickEnd"), help: say("pickEndHelp"), parts, none: say("noHarm") }, (choice) => {
          this.#edit((tree, commands) => tree.end(way, keyOf(commands, choice, "outcomes")), endAt(way.row));
        });
      }),
      choose: at((spot) => {
        if (spot.kind === "split" && spot.terms) this.#edit((tree) => tree.split(spot.ways, spot.terms[0]), () => drawing.spots.get(spot.id.replace("split", "branch")));
        else own[{ start: "start", barrier: "describe", branch: "split", split: "split", end: "end" }[spot.kind]]();
      }),
      keepYes: removeColumn(true),
      keepNo: removeColumn(false),
      remove: at(({ kind, way }) => {
        if (kind === "barrier") own.keepNo();
        else if (kind === "start") this.#edit((tree) => tree.setStart());
        else if (kind === "branch") this.#edit((tree) => tree.removeBranch(way), endAt(way.parent.row));
        else if (kind === "end") this.#edit((tree) => tree.end(way));
      }),
      causes: at(({ key }) => {
        actions.showTree();
        editor.show(key);
        if (isBlank(graph.get(key))) actions.addChild();
      }),
      describe: at(({ key }) => key && byId("node-label").select()),
      details: at(({ key }) => (key ? actions.details() : byId("spot").querySelector("button:not([hidden])")?.focus())),
      up: go("column", "row", -1),
      down: go("column", "row", 1),
      left: go("row", "column", -1),
      right: go("row", "column", 1),
      top: () => this.#select(START),
      zoomIn: () => drawing.canvas.scaleBy(1.25),
      zoomOut: () => drawing.canvas.scaleBy(0.8),
      fit: () => drawing.part && drawing.canvas.fit(drawing.bounds),
      help: actions.help,
    };
    return own;
  }
}
