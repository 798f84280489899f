// The gene browser: a list to choose, search, sort and page through, beside one gene's panel.

const PAGE = 15;
const EXPORTED = {
  gene: ({ gene }) => cell(gene.gene),
  symbol: ({ gene }) => cell(gene.symbol),
  row: ({ gene }) => cell(gene.name),
  label: ({ gene }) => cell(labelNames(gene)),
  class: ({ kind }) => cell(kind?.id ?? "none"),
  rank: ({ rank }) => String(rank ?? ""),
  score: ({ score }) => rounded(score, 6),
  peak_time: ({ gene }) => rounded(gene.peak, 6),
  amplitude: ({ gene }) => rounded(gene.amplitude, 6),
  reason: ({ gene }) => cell(gene.reason),
  resembles: ({ resembles }) => cell(resembles ?? ""),
};
const SORT_KEYS = {
  gene: ({ gene }) => geneTitle(gene).toLowerCase(),
  class: ({ kind }) => kind?.place ?? Infinity,
  rank: ({ rank }) => rank ?? Infinity,
  score: ({ score }) => score,
  label: ({ gene }) => gene.labels[0]?.place ?? Infinity,
  peak: ({ gene }) => gene.peak,
  amplitude: ({ gene }) => gene.amplitude,
};

// The lists on offer, under the values of the menu's options.
function lists(data) {
  const all = data.genes.map(entryOf).sort(byScore);
  return {
    all: () => all,
    new: (place) => (place ? data.classes[place].entries : data.classes.flatMap((kind) => kind.entries).sort(byScore)),
    known: (place) => all.filter(({ gene }) => gene.labels.includes(data.classes[place])),
    differs: () => all.filter(({ gene }) => gene.labels.length && !gene.labels.includes(gene.predicted)),
  };
}

function tableRow(entry) {
  const { gene, kind, rank, score } = entry;
  const id = geneTitle(gene) !== gene.name ? html("small", {}, gene.name) : "";
  return html("tr", {},
    html("td", {}, html("button", { type: "button" }, geneTitle(gene)), " ", id),
    html("td", {}, kind ? classTag(kind) : "none"),
    html("td", { class: "number" }, rank ? count(rank) : ""),
    html("td", { class: "number" }, fixed(score)),
    html("td", { class: "wide" }, labelNames(gene)),
    html("td", { class: "number wide" }, rounded(gene.peak, 4)),
    html("td", { class: "number wide" }, fixed(gene.amplitude)));
}

function browse(section) {
  const find = (selector) => section.querySelector(selector);
  const data = unpack(JSON.parse(find("script").textContent));
  const [query, menu, body, detail] = ["[type=search]", "select", "tbody", ".detail"].map(find);
  const offered = lists(data);
  let [shown, first, sorting, beforeSearch] = [[], 0, null, null];

  function choose(place) {
    detail.replaceChildren(...panel(data, shown[first + place]));
    for (const row of body.rows) row.ariaCurrent = row.sectionRowIndex === place ? "true" : null;
  }

  function turnTo(start) {
    first = start;
    const page = shown.slice(first, first + PAGE);
    body.replaceChildren(...page.map(tableRow));
    find(".pages [role=status]").textContent = page.length
      ? `${count(first + 1)} to ${count(first + page.length)} of ${count(shown.length)}` : "No gene matches";
    // Not `disabled`, which would throw the keyboard's focus off the button.
    find("[data-turn='-1']").ariaDisabled = first === 0;
    find("[data-turn='1']").ariaDisabled = first + PAGE >= shown.length;
    choose(0);
  }

  function refresh() {
    const [list, place] = menu.value.split(" ");
    const entries = offered[list](place);
    const { found, missed } = query.value.trim() ? search(entries, query.value) : { found: entries, missed: [] };
    shown = sorting ? [...found].sort(sorting) : found;
    find(".missed").textContent = missedNote(data, missed);
    find(".done").textContent = "";
    turnTo(0);
  }

  function sortBy(header) {
    const sign = header?.ariaSort === "ascending" ? -1 : 1;
    for (const other of find("thead tr").cells) other.ariaSort = null;
    const key = SORT_KEYS[header?.dataset.sort];
    sorting = key && ((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b))));
    if (header) header.ariaSort = sign > 0 ? "ascending" : "descending";
    refresh();
  }

  // A search starts among all genes, whatever list was open, and that list returns after it.
  query.addEventListener("input", () => {
    const searching = query.value.trim() !== "";
    if (searching && !beforeSearch) [beforeSearch, menu.value] = [menu.value, "all"];
    if (!searching && beforeSearch) [beforeSearch, menu.value] = [null, beforeSearch];
    sortBy(null);
  });
  detail.addEventListener("click", (event) => {
    const name = event.target.dataset.gene;
    if (name === undefined) return;
    beforeSearch ??= menu.value;
    [query.value, menu.value] = [name, "all"];
    sortBy(null);
    body.querySelector("button").focus({ preventScroll: true });
  });
  menu.addEventListener("input", () => {
    beforeSearch &&= menu.value;
    refresh();
  });
  for (const link of document.querySelectorAll(`a[href="#${section.id}"][data-list]`)) {
    link.addEventListener("click", () => {
      [query.value, beforeSearch, menu.value] = ["", null, link.dataset.list];
      sortBy(null);
    });
  }
  body.addEventListener("click", (event) => {
    const row = event.target.closest("tr");
    if (!row) return;
    choose(row.sectionRowIndex);
    detail.scrollIntoView({ block: "nearest" });
  });
  body.addEventListener("keydown", (event) => {
    const place = event.target.closest("tr").sectionRowIndex + { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!(place in body.rows)) return;
    event.preventDefault();
    body.rows[place].querySelector("button").focus();
    choose(place);
  });
  for (const button of section.querySelectorAll("[data-turn]")) {
    button.addEventListener("click", () => {
      if (button.ariaDisabled !== "true") turnTo(first + PAGE * Number(button.dataset.turn));
    });
  }
  for (const header of section.querySelectorAll("[data-sort]")) header.addEventListener("click", () => sortBy(header));
  for (const button of section.querySelectorAll("[data-download]")) {
    const name = button.dataset.download;
    button.addEventListener("click", () => download(name, data.files[name] ?? asTable(EXPORTED, shown)));
  }
  for (const button of section.querySelectorAll("[data-copy]")) {
    button.addEventListener("click", async () => {
      const text = data.files[button.dataset.copy] ?? asNames(shown);
      find(".done").textContent = await copyLines(text, button.dataset.noun);
    });
  }
  refresh();
}

document.querySelectorAll(".genes").forEach(browse);
