// Keeps a part of a page up to date, and says so when it is not.

import { el, failure, fill, loading } from "./dom.js";
import { time } from "./format.js";

const LONGEST_SILENCE_MS = 20_000;

/** Draw again without taking the keyboard's place away. */
export function redraw(element, content) {
  const focused = element.contains(document.activeElement) ? document.activeElement : undefined;
  const opened = [...element.querySelectorAll("details[open] > summary")].map(keyOf);
  fill(element, content);
  for (const each of element.querySelectorAll("a, button, summary")) {
    if (each.matches("summary") && opened.includes(keyOf(each))) each.parentElement.open = true;
    if (focused && keyOf(each) === keyOf(focused)) each.focus({ preventScroll: true });
  }
}

const keyOf = (element) => element.dataset.key ?? element.getAttribute("href") ?? element.textContent;

/** Show `draw(await load())`, and again after `pause_ms(data)` unless that is undefined. */
export function live({ load, draw, pause_ms, signal }) {
  const warning = el("div");
  const content = el("div", {}, loading());
  let shown, loaded_unix_s;

  function doubt(problem) {
    const since = loaded_unix_s ? ` What is shown is from ${time(loaded_unix_s)}, and may be out of date.` : "";
    const message = `${problem.replace(/\.?$/, ".")}${since}`;
    if (warning.textContent !== message) fill(warning, failure({ message }));
    content.classList.toggle("stale", Boolean(loaded_unix_s));
  }

  async function refresh() {
    const slow = loaded_unix_s && setTimeout(() => doubt("The server is slow to answer"), LONGEST_SILENCE_MS);
    let next_ms = 3000;
    try {
      const data = await load();
      const text = JSON.stringify(data);
      if (text !== shown) redraw(content, draw(data));
      [shown, loaded_unix_s, next_ms] = [text, Date.now() / 1000, pause_ms(data)];
      fill(warning);
      content.classList.remove("stale");
    } catch (error) {
      if (error.code === "not_found") shown = loaded_unix_s = undefined;
      if (!loaded_unix_s) fill(content);
      doubt(error.message);
    }
    clearTimeout(slow);
    if (next_ms !== undefined && !signal.aborted) setTimeout(() => signal.aborted || refresh(), next_ms);
  }

  refresh();
  return el("div", {}, warning, content);
}

/** A long list, shown a part at a time. `view` remembers how much across redraws. */
export function inParts(items, view, draw) {
  const step = 200;
  const holder = el("div");
  function show() {
    view.shown ??= step;
    const more = () => {
      view.shown += step;
      show();
    };
    const rest = items.length - view.shown;
    const button = rest > 0 && el("button", { onclick: more, "data-key": "more" }, `Show more (${rest} left)`);
    redraw(holder, [draw(items.slice(0, view.shown)), button]);
  }
  show();
  return holder;
}
