"use strict";
// Names reach the page only as text nodes and attribute values, never as markup.

const PAGE = 15;
const MISSING = 65535;
const SVG = "http://www.w3.org/2000/svg";

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const count = (number) => number.toLocaleString("en");

function bytes(encoded) {
  const text = atob(encoded);
  const result = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) result[i] = text.charCodeAt(i);
  return result.buffer;
}

// A function from a gene's number to its row of a matrix packed by genes.py.
function unpack({ width, steps, scales }) {
  const cells = new Uint16Array(bytes(steps));
  const scale = new Float32Array(bytes(scales));
  return (gene) =>
    Array.from(cells.subarray(gene * width, (gene + 1) * width), (step) =>
      step === MISSING ? NaN : scale[2 * gene] + step * scale[2 * gene + 1]);
}

function ticks(low, high) {
  const rough = (high - low) / 7;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(10)));
}

function chart(times, points, curve, unit) {
  const levels = [...points.filter(Number.isFinite), ...curve];
  const margin = 0.06 * (Math.max(...levels) - Math.min(...levels)) || 1;
  const [low, high] = [Math.min(...levels) - margin, Math.max(...levels) + margin];
  const [start, stop] = [Math.min(...times), Math.max(...times)];
  const x = (time) => 52 + (292 * (time - start)) / (stop - start);
  const y = (value) => 190 - (180 * (value - low)) / (high - low);
  const line = curve.map((value, i) => `${x(start + ((stop - start) * i) / (curve.length - 1))} ${y(value)}`);
  return svg("svg", { viewBox: "0 0 360 228", role: "img", "aria-label": "Measured points and smoothed curve" },
    ...ticks(low, high).flatMap((tick) => [
      svg("line", { x1: 48, x2: 350, y1: y(tick), y2: y(tick) }),
      svg("text", { x: 44, y: y(tick) + 4, "text-anchor": "end" }, tick)]),
    ...ticks(start, stop).map((tick) => svg("text", { x: x(tick), y: 206, "text-anchor": "middle" }, tick)),
    svg("text", { x: 198, y: 223, "text-anchor": "middle" }, unit ? `Time (${unit})` : "Time"),
    svg("path", { d: `M${line.join("L")}` }),
    ...points.flatMap((value, i) => Number.isFinite(value)
      ? [svg("circle", { cx: x(times[i]), cy: y(value), r: 3 })] : []));
}

function browse(section) {
  const find = (selector) => section.querySelector(selector);
  const data = JSON.parse(find("script").textContent);
  const [values, coefficients, probabilities] = [data.values, data.coefficients, data.probabilities].map(unpack);
  const [search, filter, differs, body] = ["[type=search]", "select", "[type=checkbox]", "tbody"].map(find);
  const className = (code) => (code < 0 ? "" : data.classes[code]);
  const none = data.classes.length - 1;
  const lowered = data.names.map((name) => name.toLowerCase());
  const keys = {
    gene: lowered,
    label: data.label.map((code) => (code < 0 ? none : code)),
    predicted: data.predicted,
    call: data.call,
    confidence: data.predicted.map((code, gene) => probabilities(gene)[code]),
  };
  // Called genes come first, the surest at the top.
  const order = data.names.map((_, gene) => gene).sort((a, b) =>
    (data.call[a] === none) - (data.call[b] === none) || keys.confidence[b] - keys.confidence[a]);
  let matches = order;
  let first = 0;
  let chosen = order[0];

  function show(gene) {
    chosen = gene;
    const weights = coefficients(gene);
    const curve = data.basis.map((row) => row.reduce((sum, height, k) => sum + height * weights[k], 0));
    find(".detail").replaceChildren(
      html("h3", {}, data.names[gene]),
      html("p", { class: "quiet" },
        `${data.label[gene] < 0 ? "No label" : `Label: ${className(data.label[gene])}`}. Call: ${className(data.call[gene])}.`),
      chart(data.times, values(gene), curve, data.unit),
      html("div", { class: "shares" }, ...probabilities(gene).flatMap((share, code) => [
        html("span", {}, className(code)),
        html("progress", { value: share, "aria-hidden": true }),
        html("span", {}, percent(share))])));
    mark();
  }

  function mark() {
    for (const row of body.rows) row.ariaCurrent = Number(row.dataset.gene) === chosen ? "true" : null;
  }

  function draw() {
    const page = matches.slice(first, first + PAGE);
    body.replaceChildren(...page.map((gene) => html("tr", { "data-gene": gene },
      html("td", {}, html("button", { type: "button" }, data.names[gene])),
      ...["label", "predicted", "call"].map((key) => html("td", {}, className(data[key][gene]))),
      html("td", {}, percent(keys.confidence[gene])))));
    find("[role=status]").textContent = page.length
      ? `${count(first + 1)} to ${count(first + page.length)} of ${count(matches.length)}` : "No gene matches";
    // Not `disabled`, which would throw the keyboard's focus off the button.
    find("[data-turn='-1']").ariaDisabled = first === 0;
    find("[data-turn='1']").ariaDisabled = first + PAGE >= matches.length;
    mark();
  }

  function select() {
    const query = search.value.trim().toLowerCase();
    const hasCall = { all: () => true, any: (call) => call !== none }[filter.value]
      ?? ((call) => call === Number(filter.value));
    matches = order.filter((gene) => lowered[gene].includes(query) && hasCall(data.call[gene])
      && (!differs.checked || (data.label[gene] >= 0 && data.label[gene] !== data.predicted[gene])));
    first = 0;
    draw();
  }

  filter.append(html("option", { value: "all" }, "All genes"), html("option", { value: "any" }, "Any class"),
    ...data.classes.map((name, code) => html("option", { value: code }, name)));
  for (const control of [search, filter, differs]) control.addEventListener("input", select);
  search.addEventListener("keydown", (event) => {
    const exact = matches.find((gene) => lowered[gene] === search.value.trim().toLowerCase());
    if (event.key === "Enter" && matches.length) show(exact ?? matches[0]);
  });
  body.addEventListener("click", (event) => {
    show(Number(event.target.closest("tr").dataset.gene));
    find(".detail").scrollIntoView({ block: "nearest" });
  });
  for (const button of section.querySelectorAll("[data-turn]")) {
    button.addEventListener("click", () => {
      if (button.ariaDisabled !== "true") first += PAGE * Number(button.dataset.turn);
      draw();
    });
  }
  for (const button of section.querySelectorAll("[data-sort]")) {
    button.addEventListener("click", () => {
      const [header, key] = [button.parentElement, keys[button.dataset.sort]];
      const sign = header.ariaSort === "ascending" ? -1 : 1;
      for (const other of header.parentElement.cells) other.ariaSort = null;
      header.ariaSort = sign > 0 ? "ascending" : "descending";
      order.sort((a, b) => sign * ((key[a] > key[b]) - (key[a] < key[b])));
      select();
    });
  }
  draw();
  show(chosen);
}

document.querySelectorAll(".genes").forEach(browse);
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
