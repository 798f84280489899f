// Saving a panel's charts as one picture.

const STYLES = ["fill", "stroke", "stroke-width", "opacity", "font-size", "font-family"];

// The courses side by side, under their names. The page's style sheet does not go with them.
function asPicture(charts, title) {
  const parts = [svg("text", { x: 4, y: 16, "font-size": 14, "font-family": "sans-serif" }, title)];
  let [left, height] = [0, 0];
  for (const chart of charts.querySelectorAll("svg")) {
    const { width, height: own } = chart.viewBox.baseVal;
    const copy = svg("g", { transform: `translate(${left} 44)` }, ...Array.from(chart.children, (child) => {
      const [twin, style] = [child.cloneNode(true), getComputedStyle(child)];
      for (const name of STYLES) twin.style.setProperty(name, style.getPropertyValue(name));
      return twin;
    }));
    const name = chart.previousElementSibling?.textContent ?? "";
    parts.push(copy, svg("text", { x: left + width / 2 + 20, y: 38, "text-anchor": "middle", "font-size": 11, "font-family": "sans-serif" }, name));
    [left, height] = [left + width, Math.max(height, own + 44)];
  }
  return new XMLSerializer().serializeToString(svg("svg", { viewBox: `0 0 ${left} ${height}`, width: 2 * left, height: 2 * height }, ...parts));
}

function saveButton(charts, title) {
  const button = linkButton("Save the chart");
  button.addEventListener("click", () => download(`${title.replace(/[^\w.-]+/g, "_").slice(0, 60)}.svg`, asPicture(charts, title)));
  return button;
}
