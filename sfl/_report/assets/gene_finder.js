// The search by gene: the sets that a gene is in, and those that it is a candidate for.

const MOST_MATCHES = 40;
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

function genePanel(data, gene) {
  const [title, ...others] = new Set([gene.symbol, gene.gene, gene.name].filter(Boolean));
  const ranks = [...(gene.ranks ?? [])].sort((a, b) => a.rank - b.rank);
  const sets = data.setsOf(gene);
  const [found, notFound] = [true, false].map((wanted) => sets.filter((set) => set.found === wanted));
  const nearest = ranks[0]?.set ?? found[0];
  const band = nearest ? setCurves(data, data.members(nearest)).band : [];
  const small = (text) => html("small", {}, ` ${text}`);
  const withAuc = (set) => [setLink(set), small(`AUC ${fixed(set.auc)}`)];
  return [
    html("div", {},
      html("h3", {}, title),
      html("p", { class: "quiet" }, others.join(", ")),
      charts(data, data.values(gene.row), { band, color: SET_COLOR }, "Normalised value"),
      html("p", { class: "quiet" }, "Dots are samples, and the line joins their means.",
        ...(nearest ? [" The band holds the middle half of ", setLink(nearest), ", moved to this gene's level."] : []))),
    html("div", {},
      ...setList(`Candidate for ${counted(ranks.length, "set")}`, ranks.map(({ set, rank }) => [setLink(set), small(`rank ${rank}`)])),
      ...setList(`Member of ${counted(found.length, "found set")}`, found.map(withAuc)),
      ranks.length || found.length ? "" : html("p", {}, "It is neither in a found set nor a candidate for one."),
      notFound.length ? html("details", {},
        html("summary", {}, `Member of ${counted(notFound.length, "set")} not found`),
        html("ul", {}, ...notFound.map((set) => html("li", {}, ...withAuc(set))))) : ""),
  ];
}

// Returns a function that shows the gene of a name.
function geneFinder(data, section) {
  const [query, note, matches, detail] = ["[type=search]", ".missed", ".matches", ".detail"]
    .map((selector) => section.querySelector(selector));
  const entries = data.genes.map((gene) => ({ gene }));

  function choose(gene) {
    detail.hidden = !gene;
    detail.replaceChildren(...(gene ? genePanel(data, gene) : []));
  }

  function refresh() {
    const { found, missed } = query.value.trim() ? search(entries, query.value) : { found: [], missed: [] };
    const links = found.length > 1 ? found.slice(0, MOST_MATCHES).map(({ gene }) => geneLink(gene)) : [];
    const more = found.length > MOST_MATCHES ? [`and ${count(found.length - MOST_MATCHES)} more`] : [];
    note.textContent = missedNote(data, missed);
    matches.replaceChildren(...links, ...more);
    choose(found[0]?.gene);
  }

  query.addEventListener("input", refresh);
  return (name, link) => {
    const gene = data.genes.find((each) => each.name === name);
    if (!matches.contains(link)) {
      query.value = geneTitle(gene);
      note.textContent = "";
      matches.replaceChildren();
    }
    choose(gene);
    section.scrollIntoView();
    detail.focus({ preventScroll: true });
  };
}
