// The steps of the method, ticked as the model grows, and a line of advice on the next.
import { isBlank, isGate } from "./graph.js";
import { byId, say } from "./page.js";

export function enableGuide(editor, actions) {
  const { graph } = editor;
  const steps = [...document.querySelectorAll("[data-step]")];
  const first = (test) => graph.inOrder().find(test);
  const undeveloped = () => first((part) => isGate(part) && isBlank(part));
  const costless = () => first((part) => part.section === "outcomes" && !part.record.losses);
  const at = (part, action) => {
    if (!part) return actions.addOutcome();
    actions.showTree();
    editor.show(part.key);
    actions[action]();
  };
  const outcome = () => graph.inOrder("outcomes")[0];
  Object.assign(actions, {
    step_outcome: () => at(outcome(), "describe"),
    step_causes: () => at(undeveloped() ?? outcome(), "addCause"),
    step_evidence: () => actions.showGrid(),
    step_losses: () => at(costless() ?? outcome(), "details"),
  });

  editor.on("change", () => {
    const parts = graph.inOrder();
    const outcomes = parts.filter((part) => part.section === "outcomes");
    const preconditions = parts.filter((part) => !isGate(part));
    const done = {
      outcome: outcomes.length > 0,
      causes: outcomes.length > 0 && !parts.some((part) => isGate(part) && isBlank(part)),
      evidence: preconditions.length > 0 && !preconditions.some(isBlank),
      losses: outcomes.some((part) => part.record.losses),
      ...graph.done,
    };
    const next = steps.find((step) => !done[step.dataset.step]);
    for (const step of steps) {
      step.classList.toggle("done", Boolean(done[step.dataset.step]));
      step.firstElementChild.ariaCurrent = step === next ? "step" : null;
    }
    byId("advice").textContent = say(`advice_${next.dataset.step}`);
    byId("start").hidden = preconditions.length > 0 || parts.length > 1;
  });
}
