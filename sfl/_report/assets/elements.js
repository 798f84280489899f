// Names reach the page only as text nodes and attribute values, never as markup.

const SVG = "http://www.w3.org/2000/svg";

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);

const count = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const rounded = (number, digits) => (Number.isFinite(number) ? String(Number(number.toPrecision(digits))) : "");
const fixed = (number) => (Number.isFinite(number) ? number.toFixed(2).replace(/^-(?=[0.]+$)/, "") : "");

function classTag({ name, color }) {
  return html("span", { class: "class", title: name, style: `--color: ${color}` }, name);
}
