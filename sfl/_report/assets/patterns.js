// The patterns as links to their genes and their sets.

const patternTitle = (pattern) => `${pattern.pattern} ${pattern.description}`;
const patternLink = (pattern, text = patternTitle(pattern)) => html("a", { href: "#genes", "data-pattern": pattern.place }, text);

function patternItem(data, pattern) {
  const sets = data.groups?.find((group) => group.pattern === pattern)?.sets ?? [];
  const setsLink = sets.length ? [", ", html("a", { href: "#sets", "data-set": sets[0].place }, counted(sets.length, "set"))] : [];
  const about = pattern.name === pattern.description ? pattern.clearest : pattern.name;
  return html("li", {},
    html("b", {}, patternTitle(pattern)), ": ", patternLink(pattern, counted(pattern.genes, "gene")), ...setsLink,
    html("span", { class: "quiet" }, `. ${about}`));
}

// For a gene or a set, such as " It lies furthest below the reference in KO at 4 h, by 2.10 in log2."
function widestDifference(data, size, time, name) {
  if (!Number.isFinite(size)) return "";
  const at = `${timeText(time)} ${data.courses.find((course) => course.name === name).unit}`.trim();
  return ` It lies furthest ${size > 0 ? "above" : "below"} the reference in ${name} at ${at}, by ${fixed(Math.abs(size))} in log2.`;
}
