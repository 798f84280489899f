// What the panel says of one set.

const SET_COLOR = "#0072B2";
const FIRST_ROWS = 10;
const CANDIDATE_COLUMNS = {
  set: ({ set }) => cell(set.name),
  rank: ({ rank }) => String(rank),
  gene: ({ gene }) => cell(gene.gene),
  score: ({ score }) => rounded(score, 6),
  symbol: ({ gene }) => cell(gene.symbol),
  resembles: ({ resembles }) => cell(resembles),
};

function quantile(numbers, share) {
  const sorted = numbers.filter(Number.isFinite).sort((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below + (place % 1) * (above - below);
}

// The mean of `rows`, and the rows less their levels. `experiments` lists the places of each.
// Each gene's level is taken out first and put back last, so that a gap makes no step.
function meanOfRows(rows, experiments) {
  const [means, centred] = [[], rows.map(() => [])];
  for (const places of experiments) {
    const levels = rows.map((row) => finiteMean(places.map((place) => row[place])));
    for (const place of places) {
      rows.forEach((row, i) => { centred[i][place] = row[place] - levels[i]; });
      means[place] = finiteMean(levels) + finiteMean(centred.map((row) => row[place]));
    }
  }
  return { means, centred };
}

// The members' mean in each sample and at each time, and the band of their middle half.
function setCurves(data, members) {
  const rows = members.map((gene) => data.curves(gene.row));
  const owners = data.courses.flatMap((course) => course.samples).map(([sample]) => experimentOf(data, sample));
  const places = data.experiments.map((_, experiment) => [...owners.keys()].filter((place) => owners[place] === experiment));
  const values = meanOfRows(rows.map((row) => row.values), data.experiments).means;
  const { means, centred } = meanOfRows(rows.map((row) => row.means), places);
  const band = [0.25, 0.75].map((share) => means.map((_, place) => quantile(centred.map((row) => row[place]), share)));
  return { values, means, band };
}

function setStanding(data, set) {
  if (!set.found) return [html("b", {}, set.tested ? "Not found:" : "Not tested:"), ` ${set.reason}.`];
  const at = (time) => `${timeText(time)} ${set.course.unit}`.trim();
  const where = data.courses.length > 1 ? ` It moves most in ${set.course.name}, where it` : " It";
  const times = `${where} is highest at ${at(set.peak_time)} and lowest at ${at(set.trough_time)}.`;
  return [html("b", {}, "Found"), ...(set.pattern ? [", under ", patternLink(set.pattern)] : []), ".", times];
}

function setDifference(data, set) {
  if (!("q_difference" in set)) return [];
  const differs = set.q_difference <= data.fdr;
  const where = widestDifference(data, set.log2_difference, set.difference_time, set.differsIn);
  return [
    facts({
      Difference: signed(set.log2_difference),
      "q, shapes differ": qText(set.q_shape) || "not tested",
      "q, levels differ": qText(set.q_level) || "not tested",
    }),
    html("p", {}, differs ? `The courses differ.${where}` : "The courses were not found to differ."),
  ];
}

// A GO id links to its term.
function setSubtitle(set) {
  const id = set.name.match(/GO:\d{7}/)?.[0];
  const link = html("a", { href: `https://amigo.geneontology.org/amigo/term/${id}`, target: "_blank", rel: "noreferrer" }, id);
  return html("p", { class: "quiet" }, ...(id ? [link, " ", set.subtitle === id ? "" : set.subtitle] : [set.subtitle]));
}

// Its changing members: those of its own pattern first, and then the surest.
function drivers(data, set, members) {
  const changing = members.filter((gene) => data.passes(gene, "q_time"));
  if (!set.found || !changing.length) return [];
  const follows = (gene) => Boolean(set.pattern) && gene.pattern === set.pattern;
  changing.sort((a, b) => follows(b) - follows(a) || data.results.q_time[a.row] - data.results.q_time[b.row]);
  const rows = changing.map((gene) => html("tr", {},
    html("td", {}, geneLink(gene)),
    html("td", {}, gene.pattern?.pattern ?? ""),
    html("td", { class: "number" }, signed(data.results.log2_change[gene.row])),
    html("td", { class: "number" }, qText(data.results.q_time[gene.row]))));
  const inPattern = set.pattern ? `, and ${count(changing.filter(follows).length)} follow ${set.pattern.pattern}` : "";
  return [
    html("h4", {}, "Which members drive it?"),
    html("p", {}, `Of its ${counted(set.size, "gene")}, ${count(changing.length)} change on their own${inPattern}.`),
    ...foldedTable("tests drivers", ["Gene", "Pattern", "Change", "q, time"], rows),
  ];
}

// The first rows, and a button for the rest.
function foldedTable(className, headings, rows) {
  const body = html("tbody", {}, ...rows.slice(0, FIRST_ROWS));
  const more = linkButton(`Show all ${count(rows.length)}`);
  more.addEventListener("click", () => {
    body.append(...rows.slice(FIRST_ROWS));
    rows[FIRST_ROWS].querySelector("button").focus();
    more.remove();
  });
  const aligned = (place) => rows[0].cells[place].classList.contains("number") ? "number" : "";
  const head = html("tr", {}, ...headings.map((text, place) => html("th", { scope: "col", class: aligned(place) }, text)));
  return [html("table", { class: className }, html("thead", {}, head), body), rows.length > FIRST_ROWS ? html("p", {}, more) : ""];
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
  return [html("h4", {}, "What else may belong?"), ...foldedTable("candidates", ["Rank", "Gene", "Score", "Resembles"], rows)];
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
    setSubtitle(set),
    html("p", {}, ...setStanding(data, set)),
  ];
  if (!set.tested) return [...heading, facts({ "Measured genes": count(set.size) })];
  const members = data.members(set).sort((a, b) => geneTitle(a).localeCompare(geneTitle(b), "en"));
  const { band, ...curves } = setCurves(data, members);
  const picture = charts(data, curves, { band, color: SET_COLOR }, "Mean value");
  return [
    ...heading,
    facts({ Genes: count(set.size), AUC: fixed(set.auc), Enrichment: `${set.enrichment.toFixed(1)}x`, "q, stands out": qText(set.q) }),
    facts({
      Change: signed(set.log2_change),
      "q, over time": qText(set.q_time) || "not tested",
    }),
    ...setDifference(data, set),
    picture,
    blockKey(data),
    html("p", { class: "quiet" }, `Each dot is the members' mean in one sample, and ${lineWords(data)}. `
      + "The band holds the middle half of the members, moved to one level. ", saveButton(picture, set.title)),
    courseShares(data, set),
    ...drivers(data, set, members),
    ...(set.candidates.length ? candidateTable(set, members) : []),
    html("details", {},
      html("summary", {}, `Its ${counted(set.size, "member")}`),
      html("p", { class: "names" }, ...members.map(geneLink))),
    ...setExports(set, members),
    ...nextStep(data, set),
  ];
}
