// The gene browser: a list to choose, search, sort and page through, beside one gene's panel.

const PAGE = 15;
const MOST_MISSED = 20;
const title = ({ gene }) => gene.symbol || gene.gene;
const SORT_KEYS = {
  gene: (entry) => title(entry).toLowerCase(),
  class: ({ kind }) => kind?.place ?? Infinity,
  rank: ({ rank }) => rank ?? Infinity,
  score: ({ score }) => score,
  label: ({ gene }) => gene.label?.place ?? Infinity,
  peak: ({ gene }) => gene.peak,
  amplitude: ({ gene }) => gene.amplitude,
};

// The lists on offer, under the values of the menu's options.
function lists(data) {
  const all = data.genes.map(entryOf).sort(byScore);
  return {
    all: () => all,
    new: (place) => (place ? data.classes[place].entries : data.classes.flatMap((kind) => kind.entries).sort(byScore)),
    known: (place) => all.filter(({ gene }) => gene.label === data.classes[place]),
    differs: () => all.filter(({ gene }) => gene.label && gene.label !== gene.predicted),
  };
}

function tableRow(entry) {
  const { gene, kind, rank, score } = entry;
  const id = title(entry) !== gene.name ? html("small", {}, gene.name) : "";
  return html("tr", {},
    html("td", {}, html("button", { type: "button" }, title(entry)), " ", id),
    html("td", {}, kind ? classTag(kind) : "none"),
    html("td", { class: "number" }, rank ? count(rank) : ""),
    html("td", { class: "number" }, fixed(score)),
    html("td", {}, gene.label?.name ?? ""),
    html("td", { class: "number wide" }, rounded(gene.peak, 4)),
    html("td", { class: "number wide" }, fixed(gene.amplitude)));
}

function missedNote(data, missed) {
  data.leftOut ??= new Map(Object.entries(data.dropped).flatMap(([reason, names]) =>
    names.map((name) => [name.toLowerCase(), ` (left out: ${reason})`])));
  const named = missed.slice(0, MOST_MISSED).map((word) => word + (data.leftOut.get(word.toLowerCase()) ?? ""));
  const more = missed.length > MOST_MISSED ? ` and ${count(missed.length - MOST_MISSED)} more` : "";
  return missed.length ? `Not found: ${named.join(", ")}${more}.` : "";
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
    button.addEventListener("click", () => download(name, data.files[name] ?? asTable(shown)));
  }
  for (const button of section.querySelectorAll("[data-copy]")) {
    button.addEventListener("click", async () => {
      const text = data.files[button.dataset.copy] ?? asNames(shown);
      const copied = `Copied ${counted(text.split("\n").length - 1, button.dataset.noun)}.`;
      find(".done").textContent = await copy(text) ? copied : "The browser refused to copy. Download it instead.";
    });
  }
  refresh();
}

document.querySelectorAll(".genes").forEach(browse);

// What a link points to, or what is printed, must not stay folded.
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", () => document.querySelector(`${link.hash} > details.fold`)?.setAttribute("open", ""));
}
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
