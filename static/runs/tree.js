"use strict";

// The server draws the tree; this asks it for another window, and zooms and moves what it drew.
for (const tree of document.querySelectorAll(".tree")) {
  const frame = tree.querySelector(".tree-window");
  const canvas = () => frame.querySelector(".tree-canvas");
  const picture = () => canvas().querySelector("svg");
  const gate = (key) => canvas().querySelector(`[data-key="${key}"]`);
  const fitted = () => Math.min(1, (canvas().clientWidth - 18) / picture().viewBox.baseVal.width);
  let scale = 1;
  let latest = 0;

  const zoom = (wanted) => {
    scale = Math.min(3, Math.max(0.15, wanted));
    const { width, height } = picture().viewBox.baseVal;
    picture().setAttribute("width", width * scale);
    picture().setAttribute("height", height * scale);
  };

  // Where an element is within the canvas's visible part.
  const offset = (element) => {
    const [inner, outer] = [element.getBoundingClientRect(), canvas().getBoundingClientRect()];
    return { x: inner.left - outer.left, y: inner.top - outer.top };
  };
  const keepAt = (element, x, y) => canvas().scrollBy(offset(element).x - x, offset(element).y - y);
  const centre = (element) =>
    keepAt(element, (canvas().clientWidth - element.getBoundingClientRect().width) / 2, canvas().clientHeight / 2);
  const follow = (key) => {
    centre(gate(key));
    gate(key).focus({ preventScroll: true });
  };

  const load = async (query) => {
    const turn = ++latest;
    const url = `${tree.dataset.url}?${new URLSearchParams({ ...query, outcome: tree.dataset.outcome })}`;
    const trouble = document.getElementById("trouble");
    const response = await fetch(url).catch(() => null);
    if (response?.redirected) window.location.reload(); // the sign-in has ended
    trouble.textContent = trouble.dataset.offline;
    trouble.hidden = Boolean(response?.ok);
    const html = response?.ok && !response.redirected && (await response.text());
    if (!html || turn !== latest) return false;
    frame.innerHTML = html;
    tree.querySelector("a[download]").href = `${tree.dataset.picture}?${canvas().dataset.state}`;
    zoom(scale);
    return true;
  };

  const toggle = async (button) => {
    const key = button.dataset.key;
    const under = (inner, outer) => inner.startsWith(`${outer}.`);
    let open = [...canvas().querySelectorAll('[aria-expanded="true"]')].map((one) => one.dataset.key);
    const unfolding = !open.includes(key);
    open = unfolding ? [...open, key] : open.filter((one) => one !== key && !under(one, key));
    // An open node implies those above it.
    open = open.filter((one) => !open.some((other) => under(other, one)));
    const state = Object.fromEntries(new URLSearchParams(canvas().dataset.state));
    const { x, y } = offset(button);
    if (await load({ ...state, open: open.join(","), find: canvas().dataset.find })) {
      keepAt(gate(key), x, unfolding ? Math.min(y, canvas().clientHeight - 220 * scale) : y);
      gate(key).focus({ preventScroll: true });
    }
  };

  const show = async (query) => {
    if (!(await load(query))) return;
    const found = canvas().querySelector("[data-marked]") || gate("0");
    if (found) centre(found);
    if (!tree.contains(document.activeElement)) canvas().focus({ preventScroll: true });
  };

  tree.querySelector("form").addEventListener("submit", (event) => {
    event.preventDefault();
    show({ find: event.target.elements.find.value });
  });
  tree.addEventListener("click", (event) => {
    const control = event.target.closest("[data-key], [data-to], [data-zoom], [data-mark], [data-start]");
    const { key, to, zoom: factor, mark, start } = control?.dataset ?? {};
    if (key) toggle(control);
    else if (to) follow(to);
    else if (mark) show({ mark, find: canvas().dataset.find });
    else if (start) show({ root: start });
    else if (factor) zoom(factor === "fit" ? fitted() : scale * factor);
  });
  tree.addEventListener("keydown", (event) => {
    const { key, to } = event.target.dataset;
    if ((key || to) && ["Enter", " "].includes(event.key)) {
      event.preventDefault();
      if (key) toggle(event.target);
      else follow(to);
    }
  });
  frame.addEventListener("pointermove", (event) => {
    if (event.pointerType === "mouse" && event.buttons === 1 && event.target.closest("svg")) {
      canvas().scrollBy(-event.movementX, -event.movementY);
    }
  });

  // In a folded chapter the tree has no size to fit until it shows.
  const shown = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    shown.disconnect();
    zoom(Math.max(0.75, fitted()));
    centre(canvas().querySelector("[data-marked]") || gate("0") || picture());
  });
  shown.observe(tree);
}
