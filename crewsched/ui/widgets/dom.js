// Builds elements. Users' text only ever becomes a text node or an attribute's value.

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();
export const FONT = '"Source Sans", "Source Sans Pro", "Segoe UI", Helvetica, Arial, sans-serif';

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

export function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

export function button(text, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, text);
}

// `options` are [value, text] pairs.
export function select(label, options, onchange) {
  const node = element("select", { ariaLabel: label, title: label, onchange: () => onchange(node.value) });
  setOptions(node, options);
  return node;
}

// Leaves a list that has not changed alone, as it may be open.
export function setOptions(node, options) {
  const listed = JSON.stringify(options);
  if (listed === node.listed) return;
  node.listed = listed;
  const chosen = node.value;
  node.replaceChildren(...options.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

export function textWidth(text, size) {
  if (!widths.has(text)) {
    ruler.font = `100px ${FONT}`;
    widths.set(text, ruler.measureText(text).width / 100);
  }
  return widths.get(text) * size;
}

document.fonts.addEventListener("loadingdone", () => widths.clear());
