// What the panel says of one set.

const SET_COLOR = "#0072B2";
const FIRST_CANDIDATES = 10;
const CANDIDATE_COLUMNS = {
  set: ({ set }) => cell(set.name),
  rank: ({ rank }) => String(rank),
  gene: ({ gene }) => cell(gene.gene),
  score: ({ score }) => rounded(score, 6),
  symbol: ({ gene }) => cell(gene.symbol),
  resembles: ({ resembles }) => cell(resembles),
};

const finiteMean = (numbers) => mean(numbers.filter(Number.isFinite));

function quantile(numbers, share) {
  const sorted = numbers.filter(Number.isFinite).sort((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (place % 1) * (above - below);
}

// The members' mean in each sample, and the band of their middle half at each time.
// Each gene's level is taken out first and put back last, so that a gap makes no step.
function setCurves(data, members) {
  const rows = members.map((gene) => data.values(gene.row));
  const means = [];
  for (const samples of data.experiments) {
    const levels = rows.map((row) => finiteMean(samples.map((sample) => row[sample])));
    for (const sample of samples) {
      rows.forEach((row, i) => { row[sample] -= levels[i]; });
      means[sample] = finiteMean(levels) + finiteMean(rows.map((row) => row[sample]));
    }
  }
  const byTime = data.courses.flatMap((course) => course.samples)
    .map((replicates) => rows.map((row) => finiteMean(replicates.map((sample) => row[sample]))));
  return { means, band: [0.25, 0.75].map((share) => byTime.map((values) => quantile(values, share))) };
}

function setStanding(data, set) {
  const { leader, sets } = set.group;
  if (!set.found) return [html("b", {}, set.tested ? "Not found:" : "Not tested:"), ` ${set.reason}.`];
  const at = (time) => `${rounded(time, 4)} ${set.course.unit}`.trim();
  const where = data.courses.length > 1 ? ` It moves most in ${set.course.name}, where it` : " It";
  const times = `${where} is highest at ${at(set.peak_time)} and lowest at ${at(set.trough_time)}.`;
  if (leader !== set) return [html("b", {}, "Found"), ", in the group of ", setLink(leader), ".", times];
  return [html("b", {}, "Found"), sets.length > 1 ? `, and the best of its group of ${count(sets.length)}.` : ".", times];
}

function courseShares(data, set) {
  if (!set.found || data.courses.length === 1) return "";
  const shares = data.courseWeights(set.place).map((share, i) => `${data.weights.courses[i]} ${Math.round(100 * share)}%`);
  return html("p", { class: "quiet" }, `Each course's weight in the score: ${shares.join(", ")}.`);
}

function candidateTable(set, members) {
  const rows = set.candidates.map(({ rank, gene, score, resembles }) => html("tr", {},
    html("td", { class: "number" }, rank),
    html("td", {}, geneLink(gene)),
    html("td", { class: "number" }, fixed(score)),
    html("td", { class: "resembles" }, html("div", { class: "names" }, ...geneLinks(resembles, members)))));
  const body = html("tbody", {}, ...rows.slice(0, FIRST_CANDIDATES));
  const more = linkButton(`Show all ${count(rows.length)}`);
  more.addEventListener("click", () => {
    body.append(...rows.slice(FIRST_CANDIDATES));
    rows[FIRST_CANDIDATES].querySelector("button").focus();
    more.remove();
  });
  const headings = ["Rank", "Gene", "Score", "Resembles"].map((text) => html("th", { scope: "col" }, text));
  return [
    html("h4", {}, "What else may belong?"),
    html("table", { class: "candidates" }, html("thead", {}, html("tr", {}, ...headings)), body),
    rows.length > FIRST_CANDIDATES ? html("p", {}, more) : "",
  ];
}

function setExports(set, members) {
  const done = html("p", { class: "done", "aria-live": "polite" });
  const row = (name, entries, file, text) => {
    const [copier, saver] = ["Copy", "Download"].map((verb) =>
      html("button", { type: "button", "aria-label": `${verb} its ${name}` }, verb));
    copier.addEventListener("click", async () => { done.textContent = await copyLines(asNames(entries), "gene"); });
    saver.addEventListener("click", () => download(file, text(entries)));
    return entries.length ? [html("span", {}, `Its ${name}`), copier, saver] : [];
  };
  return [
    html("div", { class: "exports" },
      ...row("candidates", set.candidates, "set_candidates.tsv", (entries) => asTable(CANDIDATE_COLUMNS, entries)),
      ...row("members", members.map((gene) => ({ gene })), "set_members.txt", asNames)),
    done,
  ];
}

const forShell = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`);

function nextStep(data, set) {
  if (!(set.found || set.together) || !data.command) return [];
  return [
    html("h4", {}, "Take it further"),
    html("p", { class: "quiet" }, "For a whole list, its recall and a model, run this with your files. Add other sets after commas."),
    html("pre", {}, `${data.command} ${forShell(`--classes=${set.name}`)} -o classified`),
  ];
}

function setPanel(data, set) {
  if (!set) return [html("p", { class: "quiet" }, "No set to show.")];
  const heading = [
    html("a", { href: "#sets", class: "back" }, "Back to the table"),
    html("h3", {}, set.title),
    html("p", { class: "quiet" }, set.subtitle),
    html("p", {}, ...setStanding(data, set)),
  ];
  if (!set.tested) return [...heading, facts({ "Measured genes": count(set.size) })];
  const members = data.members(set).sort((a, b) => geneTitle(a).localeCompare(geneTitle(b), "en"));
  const { means, band } = setCurves(data, members);
  return [
    ...heading,
    facts({ Genes: count(set.size), AUC: fixed(set.auc), Enrichment: `${set.enrichment.toFixed(1)}x`, "q, stands out": qText(set.q) }),
    facts({
      Change: signed(set.log2_change),
      "q, over time": qText(set.q_time) || "not tested",
      ...("q_shape" in set ? { "q, shapes differ": qText(set.q_shape) || "not tested" } : {}),
    }),
    charts(data, means, { band, color: SET_COLOR }, "Mean value"),
    html("p", { class: "quiet" }, "Each dot is the members' mean in one sample, and the line joins the means of replicates. "
      + "The band holds the middle half of the members, moved to one level."),
    courseShares(data, set),
    ...(set.candidates.length ? candidateTable(set, members) : []),
    html("details", {},
      html("summary", {}, `Its ${counted(set.size, "member")}`),
      html("p", { class: "names" }, ...members.map(geneLink))),
    ...setExports(set, members),
    ...nextStep(data, set),
  ];
}
