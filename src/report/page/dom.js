// DOM helpers. Text is always added as text, and is never parsed as markup.

export const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const muted = (text) => html("span", { class: "muted" }, text);

/** Fills a table. A column is a title and a class, and a cell is one node or text, or several. */
export function fillTable(table, columns, rows) {
  const cell = (tag, column, content) =>
    html(tag, { class: columns[column][1] ?? "" }, ...[content].flat());
  const head = html("tr", {}, ...columns.map(([title], column) => cell("th", column, title)));
  const body = rows.map((row) => html("tr", {}, ...row.map((item, at) => cell("td", at, item))));
  table.replaceChildren(html("thead", {}, head), html("tbody", {}, ...body));
}

/** A colour of the style sheet, for drawing on a canvas. */
export const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

export const font = (size, weight = "") =>
  `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;

/** Calls `draw` once the element has a size, and whenever that changes. */
export function onResize(element, draw) {
  new ResizeObserver(() => element.clientWidth > 0 && draw()).observe(element);
}

/** A pointer's position relative to an element. */
export function pointIn(element, event) {
  const { left, top } = element.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}
