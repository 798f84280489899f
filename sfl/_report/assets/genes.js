// The genes that genes.py packed, and searching among them.

const MISSING = 255;

function decode(Type, encoded) {
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Type(bytes.buffer);
}

// A function from a row's number to that row of a packed matrix.
function rowsOf(cells, width) {
  return (row) => Array.from(cells.subarray(row * width, (row + 1) * width));
}

function unpack(packed) {
  const { names, classes, times } = packed;
  const steps = rowsOf(decode(Uint8Array, packed.steps), times.length);
  const scales = rowsOf(decode(Float32Array, packed.scales), 2);
  const shares = rowsOf(decode(Uint16Array, packed.probabilities), classes.length);
  const [score, peak, amplitude] = ["score", "peak_time", "amplitude"].map((key) => decode(Float32Array, packed[key]));
  const genes = names.map((name, row) => ({
    row,
    name,
    gene: packed.gene[row] || name,
    symbol: packed.symbol[row],
    label: classes[packed.label[row]],
    predicted: classes[packed.predicted[row]],
    call: classes[packed.call[row]],
    reason: packed.reasons[packed.reason[row]],
    listedIn: packed.listed_in[row],
    score: score[row],
    peak: peak[row],
    amplitude: amplitude[row],
    ranks: [],
  }));
  // An entry is a gene as one list has it. Lists may overlap, so a gene can have several.
  for (const kind of classes) {
    const scores = decode(Float32Array, kind.scores);
    kind.entries = kind.rows.map((row, place) => ({ gene: genes[row], kind, rank: place + 1, score: scores[place] }));
    for (const entry of kind.entries) entry.gene.ranks.push(entry);
  }
  return {
    ...packed,
    genes,
    probabilities: (gene) => shares(gene.row).map((share) => share / 65535),
    values(gene) {
      const [low, step] = scales(gene.row);
      return steps(gene.row).map((steps) => (steps === MISSING ? NaN : low + steps * step));
    },
  };
}

const byScore = (a, b) => b.score - a.score;

function entryOf(gene) {
  return gene.ranks.find((entry) => entry.kind === gene.call) ?? { gene, kind: gene.call, score: gene.score };
}

// The names that a gene answers to, in lower case.
function aliases({ name, gene, symbol }) {
  return [name, gene, symbol].join("///").toLowerCase().split("///").map((alias) => alias.trim());
}

// One word finds every name that contains it, exact names first; a list finds exact names only.
function search(entries, query) {
  const whole = query.trim().toLowerCase();
  const known = entries.map(({ gene }) => (gene.aliases ??= aliases(gene)));
  const exact = entries.filter((_, i) => known[i].includes(whole));
  const partial = entries.filter((_, i) => !known[i].includes(whole) && known[i].some((alias) => alias.includes(whole)));
  const words = [...new Set(query.split(/[\s,;]+/).map((word) => word.replace(/^["']|["']$/g, "")).filter(Boolean))];
  if (exact.length || partial.length) return { found: [...exact, ...partial], missed: [] };

  const hits = new Map(words.map((word) => [word.toLowerCase(), []]));
  entries.forEach((entry, i) => known[i].forEach((alias) => hits.get(alias)?.push(entry)));
  return {
    found: [...new Set([...hits.values()].flat())],
    missed: words.filter((word) => !hits.get(word.toLowerCase()).length),
  };
}
