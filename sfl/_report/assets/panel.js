// What the panel says of one gene.

const MOST_SHARES = 6;

function resemblance({ kind, resembles }) {
  return resembles ? [" It most resembles ", ...listed(geneLinks(resembles, kind.members)), "."] : [];
}

function standing({ gene, kind }) {
  const chosenFirst = [...gene.ranks].sort((a, b) => (b.kind === kind) - (a.kind === kind));
  const lines = chosenFirst.map((entry) => [
    "New candidate for ", classTag(entry.kind), `, rank ${count(entry.rank)} of ${count(entry.kind.candidates)}.`,
    ...resemblance(entry)]);
  if (gene.labels.length) {
    lines.push(["Known member of ", ...listed(gene.labels.map(classTag)), ". It was scored with its label hidden."]);
  }
  if (!gene.call) lines.push(["Call: ", html("b", {}, "none"), `. Reason: ${gene.reason.replace(/\.$/, "")}.`]);
  else if (!gene.ranks.length) lines.push(["Call: ", classTag(gene.call), "."]);
  return lines.map((line) => html("p", {}, ...line));
}

function shares(data, gene) {
  if (data.classes.length === 1) return [];
  const likeliest = data.probabilities(gene).map((share, place) => ({ share, kind: data.classes[place] }))
    .sort((a, b) => b.share - a.share).slice(0, MOST_SHARES);
  return [
    html("p", { class: "quiet" }, "Which class, supposing that it is in one:"),
    html("div", { class: "shares" }, ...likeliest.flatMap(({ share, kind }) => [
      html("span", {}, kind.name),
      html("div", { class: "bar", style: `--share: ${share}; --color: ${kind.color}` }),
      html("span", {}, percent(share))])),
  ];
}

function panel(data, entry) {
  if (!entry) return [html("p", { class: "quiet" }, "No gene to show.")];
  const { gene } = entry;
  const [title, ...others] = new Set([gene.symbol, gene.gene, gene.name].filter(Boolean));
  const kind = (entry.rank ? entry.kind : gene.labels[0] ?? gene.call) ?? gene.predicted;
  const picture = charts(data, data.curves(gene.row), kind, "Normalised value");
  const figures = {
    Score: fixed(entry.score),
    "Peak time": `${timeText(gene.peak)} ${gene.peakUnit}`,
    Amplitude: rounded(gene.amplitude, 3),
    "q, over time": qText(data.qTime[gene.row]) || "not tested",
  };
  return [
    html("h3", {}, title),
    html("p", { class: "quiet" }, others.join(", ")),
    ...standing(entry),
    facts(figures),
    picture,
    html("p", { class: "quiet" }, `Dots are samples, and ${lineWords(data)}.${undetectedWords(picture)} The band holds the middle 80% of the known `,
      classTag(kind), " genes, moved to this gene's level."),
    ...shares(data, gene),
  ];
}
