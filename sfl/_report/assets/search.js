// Finding genes by their names.

const MOST_MISSED = 20;

// As with labels, letter case and the version of an Ensembl or RefSeq id do not count.
function plain(name) {
  return name.trim().toLowerCase().replace(/^(ens[a-z]+\d+|[nx][mr]_\d+)\.\d+(_\d+)?$/, "$1");
}

// The names that a gene answers to.
function aliases(gene) {
  gene.aliases ??= [gene.name, gene.gene, gene.symbol].flatMap((name) => [name, ...name.split("///")]).map(plain);
  return gene.aliases;
}

// One word finds every name that contains it, exact names first; a list finds exact names only.
function search(entries, query) {
  const whole = plain(query);
  const known = entries.map(({ gene }) => aliases(gene));
  const exact = entries.filter((_, i) => known[i].includes(whole));
  const partial = entries.filter((_, i) => !known[i].includes(whole) && known[i].some((alias) => alias.includes(whole)));
  const words = [...new Set(query.split(/[\s,;]+/).map((word) => word.replace(/^["']|["']$/g, "")).filter(Boolean))];
  if (exact.length || partial.length) return { found: [...exact, ...partial], missed: [] };

  const hits = new Map(words.map((word) => [plain(word), []]));
  entries.forEach((entry, i) => known[i].forEach((alias) => hits.get(alias)?.push(entry)));
  return {
    found: [...new Set([...hits.values()].flat())],
    missed: words.filter((word) => !hits.get(plain(word)).length),
  };
}

function missedNote(data, missed) {
  if (!missed.length) return "";
  data.leftOut ??= new Map(Object.entries(data.dropped).flatMap(([reason, names]) =>
    names.map((name) => [plain(name), ` (left out: ${reason})`])));
  const named = missed.slice(0, MOST_MISSED).map((word) => word + (data.leftOut.get(plain(word)) ?? ""));
  const more = missed.length > MOST_MISSED ? ` and ${count(missed.length - MOST_MISSED)} more` : "";
  const note = `Not found: ${named.join(", ")}${more}.`;
  if (data.symbol.some(Boolean) || missed.every((word) => data.leftOut.has(plain(word)))) return note;
  return `${note} This run knows genes only by names such as ${data.names[0]}. If those are ids, `
    + "run again with --annotation and a table of ids and symbols, a GTF file or a GAF, to search by symbol.";
}
