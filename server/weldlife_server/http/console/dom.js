// Builds elements. Strings only ever become text, so nothing from a user can become markup.

// Controls and direction marks could hide part of a name, or reorder the numbers beside it.
const INVISIBLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

export const visible = (text) =>
  text.replace(INVISIBLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);

const isShown = (child) => child !== undefined && child !== null && child !== false && child !== "";

export function fill(element, ...children) {
  const shown = children.flat(Infinity).filter(isShown);
  element.replaceChildren();
  for (const child of shown) element.append(child instanceof Node ? child : visible(String(child)));
  return element;
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export const el = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Each column is [heading, class]. On a narrow screen, a row becomes a card with those labels. */
export function table(name, columns, rows) {
  const head = columns.map(([heading, kind]) => el("th", { scope: "col", class: kind }, heading));
  const cell = (content, index) => el("td", { "data-label": columns[index][0], class: columns[index][1] }, content);
  const body = rows.map((row) => el("tr", {}, row.map(cell)));
  return el("table", { "aria-label": name }, el("thead", {}, el("tr", {}, head)), el("tbody", {}, body));
}

/** Pairs with no value are left out. */
export const facts = (pairs) =>
  el("dl", {}, pairs.filter(([, value]) => isShown(value)).map(([name, value]) =>
    el("div", {}, el("dt", {}, name), el("dd", {}, value))));

export const loading = (words = "Loading…") => el("p", { class: "state", role: "status" }, words);

export const failure = (error) => el("p", { class: "failure", role: "alert" }, error.message);

export const empty = (title, ...advice) => el("div", { class: "state" }, el("b", {}, title), el("p", {}, advice));

export function download(name, type, content) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
