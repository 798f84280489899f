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
const qText = (q) => (q < 1e-99 ? "<1e-99" : q < 0.001 ? q.toExponential(0) : rounded(q, 2));
const timeText = (time) => rounded(time, 6);
const signed = (number) => (number > 0 ? "+" : "") + fixed(number);

function classTag({ name, color }) {
  return html("span", { class: "class", title: name, style: `--color: ${color}` }, name);
}

const linkButton = (text, attributes) => html("button", { type: "button", class: "link", ...attributes }, text);

// The items with "," and "and" between them.
function listed(items) {
  return items.flatMap((item, i) => (i ? [i < items.length - 1 ? ", " : " and ", item] : [item]));
}

function facts(values) {
  return html("dl", {}, ...Object.entries(values).map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value))));
}

// On a narrow screen a panel lies beneath its table. Returns whether it lies beside it.
function revealPanel(table, panel) {
  const beside = panel.offsetLeft > table.offsetLeft + table.offsetWidth / 2;
  if (!beside) panel.scrollIntoView();
  return beside;
}

// What a link points to, or what is printed, must not stay folded.
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", () => document.querySelector(`${link.hash} > details.fold`)?.setAttribute("open", ""));
}
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
