// What a scan's panel says of one gene: its tests, its samples and its sets.

const MOST_SETS = 12; // Before the rest are folded away.

function setList(heading, items) {
  if (!items.length) return [];
  const list = (some) => html("ul", {}, ...some.map((item) => html("li", {}, ...item)));
  const rest = items.slice(MOST_SETS);
  return [
    html("h4", {}, heading),
    list(items.slice(0, MOST_SETS)),
    rest.length ? html("details", {}, html("summary", {}, `${count(rest.length)} more`), list(rest)) : "",
  ];
}

function geneStanding(data, gene) {
  if (data.whyUntested(gene)) return [html("b", {}, "Not tested:"), ` ${data.whyUntested(gene).replace(" to test", "")}.`];
  const isSmall = data.results.q_time[gene.row] <= data.fdr;
  const otherwise = isSmall ? "Changes over time, but by less than the least that counts." : "Not found to change over time.";
  const words = [html("b", {}, data.passes(gene, "q_time") ? "Changes over time." : otherwise)];
  if (data.passes(gene, "q_detection")) words.push(" It is detected only in part of the study.");
  if (!data.passes(gene, "q_difference")) return words;
  const ways = ["shape", "level"].filter((way) => data.passes(gene, `q_${way}`));
  const [size, time, course] = ["log2_difference", "difference_time", "difference_course"].map((key) => data.results[key][gene.row]);
  const pattern = data.differenceOf(gene);
  return [
    ...words,
    ` The courses differ${ways.length ? ` in ${ways.join(" and in ")}` : ""}.`,
    widestDifference(data, size, time, course),
    ...(pattern ? [" It differs like ", patternLink(pattern), "."] : []),
  ];
}

function genePattern({ pattern, fit }) {
  if (pattern) return ["It follows ", patternLink(pattern), `, with a fit of ${fixed(fit)}.`];
  return Number.isFinite(fit) ? [`It has no pattern: its best fit is ${fixed(fit)}.`] : [];
}

// A row for all courses together and, if there are several, one for each.
function testTable(data, gene) {
  const ofCourses = data.columns.filter(({ course }) => course !== null);
  const overall = data.columns.filter(({ course, isNumber }) => course === null && isNumber);
  const columns = overall.filter(({ name, leads }) => leads || ofCourses.some((other) => other.name === name));
  const row = (title, own) => html("tr", {},
    html("th", { scope: "row" }, ...title),
    ...columns.map(({ name }) => html("td", { class: "number" }, shownCell(own.find((column) => column.name === name), gene))));
  const courseTitle = (name) => [name, " ", data.references.includes(name) ? html("small", {}, "(reference)") : ""];
  const courseRow = ({ name }) => row(courseTitle(name), ofCourses.filter(({ course }) => course === name));
  const heading = ({ title, meaning }) => html("th", { scope: "col", class: "number", title: meaning }, title);
  const table = html("table", { class: "tests" },
    html("thead", {}, html("tr", {}, html("td", {}), ...columns.map(heading))),
    html("tbody", {}, row([data.courses.length > 1 ? "All courses" : ""], overall), ...(ofCourses.length ? data.courses.map(courseRow) : [])));
  return html("div", { class: "scroll" }, table);
}

// Every result about all courses together, with what it means.
function allResults(data, gene) {
  const columns = data.columns.filter((column) => column.course === null && column.format !== "name" && shownCell(column, gene));
  return html("details", {},
    html("summary", {}, "All its results, explained"),
    html("ul", {}, ...columns.map((column) => html("li", {},
      html("b", {}, `${column.title}: ${shownCell(column, gene)}`), html("div", { class: "quiet" }, `${column.meaning} (${column.key})`)))));
}

function geneSets(data, gene) {
  const ranks = [...(gene.ranks ?? [])].sort((a, b) => a.rank - b.rank);
  const sets = data.setsOf(gene);
  const [found, notFound] = [true, false].map((wanted) => sets.filter((set) => set.found === wanted));
  const small = (text) => html("small", {}, ` ${text}`);
  const withAuc = (set) => [setLink(set), small(`AUC ${fixed(set.auc)}`)];
  return [
    ...setList(`Candidate for ${counted(ranks.length, "set")}`, ranks.map(({ set, rank }) => [setLink(set), small(`rank ${rank}`)])),
    ...setList(`Member of ${counted(found.length, "found set")}`, found.map(withAuc)),
    ranks.length || found.length ? "" : html("p", {}, "It is neither in a found set nor a candidate for one."),
    notFound.length ? html("details", {},
      html("summary", {}, `Member of ${counted(notFound.length, "set")} not found`),
      html("ul", {}, ...notFound.map((set) => html("li", {}, ...withAuc(set))))) : "",
  ];
}

function genePanel(data, gene) {
  if (!gene) return [html("p", { class: "quiet" }, "No gene to show.")];
  const [title, ...others] = new Set([gene.symbol, gene.gene, gene.name].filter(Boolean));
  const picture = charts(data, data.curves(gene.row), { band: [], color: SET_COLOR }, "Normalised value");
  return [
    html("a", { href: "#genes", class: "back" }, "Back to the table"),
    html("h3", {}, title),
    html("p", { class: "quiet" }, others.join(", ")),
    html("p", {}, ...geneStanding(data, gene)),
    html("p", {}, ...genePattern(gene)),
    picture,
    blockKey(data),
    html("p", { class: "quiet" }, `Dots are samples, and ${lineWords(data)}.${undetectedWords(picture)} `, saveButton(picture, title)),
    data.whyUntested(gene) ? "" : testTable(data, gene),
    allResults(data, gene),
    ...(data.sets ? geneSets(data, gene) : []),
  ];
}
