// A scan's table of genes, with its selections and its search, beside one gene's panel.

const FIRST_GENES = 15;
const MORE_GENES = 100;

// Each has a title, the q-value that orders it, and a test of whether a gene is in it.
function selections(data) {
  const passing = (title, key) => ({ title, key, holds: (gene) => data.passes(gene, key) });
  const moving = (title, sign) => ({
    title,
    key: "q_time",
    holds: (gene) => data.passes(gene, "q_time") && sign * data.results.log2_change[gene.row] > 0,
  });
  const [overTime, ...others] = data.columns.filter(({ selects, course }) => selects && course === null);
  return [
    passing(overTime.selects, overTime.key),
    moving("Rise", 1),
    moving("Fall", -1),
    ...data.courses.map(({ name }) => passing(`Change in ${name}`, `q_time_${name}`)),
    ...others.sort((a, b) => b.leads - a.leads).map(({ selects, key }) => passing(selects, key)),
    ...data.patterns.map((pattern) => ({ title: patternTitle(pattern), key: pattern.key, pattern, holds: (gene) => data.results[pattern.column][gene.row] === pattern.pattern })),
    { title: "All genes", key: "q_time", holds: () => true },
  ].filter(({ key }) => key in data.results);
}

// The table's columns after the gene's name. Those of words come first, and only on a wide screen.
const leadingColumns = (data) => data.columns.filter(({ leads, course }) => leads && course === null)
  .sort((a, b) => Boolean(a.isNumber) - Boolean(b.isNumber) || (a.format === "probability") - (b.format === "probability"));
const cellClass = (column) => (column.isNumber ? "number" : "wide");

function geneRow(data, gene) {
  return html("tr", { "data-row": gene.row },
    html("td", {}, html("button", { type: "button" }, geneTitle(gene))),
    ...leadingColumns(data).map((column) => html("td", { class: cellClass(column) }, shownCell(column, gene))));
}

function geneColumns(data) {
  return Object.fromEntries(data.columns.map(({ key, cells, saved }) => [quoted(cell(key)), ({ gene }) => saved(cells[gene.row])]));
}

// Returns functions that show the gene of a name, and the genes of a pattern.
function geneTable(data, section) {
  const [menu, query, status, note, table, more, detail, done] = ["select", "[type=search]", "[role=status]", ".missed", "table", ".more", ".detail", ".done"]
    .map((selector) => section.querySelector(selector));
  table.tHead.rows[0].append(...leadingColumns(data).map((column) =>
    html("th", { scope: "col", class: cellClass(column), title: column.meaning }, column.title)));
  const entries = data.genes.map((gene) => ({ gene }));
  const choices = selections(data).map((choice) => ({ ...choice, entries: entries.filter(({ gene }) => choice.holds(gene)) }));
  menu.append(...choices.map(({ title, entries }) => html("option", {}, `${title} (${count(entries.length)})`)));
  menu.selectedIndex = choices[0].entries.length ? 0 : choices.length - 1;
  let selected = [];

  function surestFirst({ entries, key }) {
    const q = ({ gene }) => data.results[key][gene.row] || 2; // An untested gene comes last.
    const size = ({ gene }) => Math.abs(data.results.log2_change[gene.row]) || 0;
    return entries.sort((a, b) => q(a) - q(b) || size(b) - size(a));
  }

  function showMore(most) {
    const shown = table.tBodies[0].rows.length;
    table.tBodies[0].append(...selected.slice(shown, shown + most).map(({ gene }) => geneRow(data, gene)));
    more.hidden = shown + most >= selected.length;
  }

  function choose(gene) {
    detail.replaceChildren(...genePanel(data, gene));
    detail.scrollTop = 0;
    for (const row of table.tBodies[0].rows) row.ariaCurrent = Number(row.dataset.row) === gene?.row ? "true" : null;
  }

  // A search looks through all genes, so that none seems to be missing.
  function refresh() {
    const searching = Boolean(query.value.trim());
    const { found, missed } = searching ? search(entries, query.value) : { found: surestFirst(choices[menu.selectedIndex]), missed: [] };
    selected = found;
    note.textContent = missedNote(data, missed);
    status.textContent = searching ? `${count(found.length)} found among all genes` : "";
    table.tBodies[0].replaceChildren();
    showMore(FIRST_GENES);
    choose(selected[0]?.gene);
  }

  query.addEventListener("input", refresh);
  menu.addEventListener("change", () => {
    query.value = "";
    refresh();
  });
  more.addEventListener("click", () => showMore(MORE_GENES));
  table.addEventListener("click", (event) => {
    const row = event.target.closest("[data-row]");
    if (!row) return;
    choose(data.genes[row.dataset.row]);
    revealPanel(table, detail);
  });
  const [copier, saver] = section.querySelectorAll(".exports button");
  copier.addEventListener("click", async () => { done.textContent = await copyLines(asNames(selected), "gene"); });
  saver.addEventListener("click", () => download("selected_genes.tsv", asTable(geneColumns(data), selected)));
  refresh();

  function showPattern(pattern) {
    menu.selectedIndex = choices.findIndex((choice) => choice.pattern === pattern);
    menu.dispatchEvent(new Event("change"));
    section.scrollIntoView();
  }

  function showGene(name) {
    const gene = data.genes.find((each) => each.name === name);
    query.value = geneTitle(gene);
    refresh();
    choose(gene);
    if (revealPanel(table, detail)) section.scrollIntoView();
    detail.focus({ preventScroll: true });
  }

  return { showGene, showPattern };
}
