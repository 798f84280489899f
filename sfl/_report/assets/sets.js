// The sets and candidates that sets.py packed.

function unpackNames(table) {
  const reasons = decode(Uint8Array, table.reason);
  return table.name.map((name, place) => {
    const description = table.description[place];
    const [title, subtitle] = table.by_description[place] ? [description, name] : [name, description];
    const [reason, together] = [table.reasons[reasons[place]], table.together[reasons[place]]];
    return { name, title, subtitle, size: table.size[place], reason, together, candidates: [] };
  });
}

// The tested sets, and then the others.
function unpackSets(packed, patterns) {
  const table = packed.sets;
  const columns = [
    ...Object.entries(table.figures).map(([key, encoded]) => [key, decode(Float32Array, encoded)]),
    ...Object.entries(table.q).map(([key, encoded]) => [key, decodeQ(encoded)]),
  ];
  const tested = unpackNames(table).map((set, place) => ({
    ...set,
    ...Object.fromEntries(columns.map(([key, values]) => [key, values[place]])),
    tested: true,
    found: !set.reason,
    pattern: patterns[table.pattern[place]],
    course: packed.courses[table.course[place]],
    differsIn: packed.courses[table.difference_course[place]]?.name,
  }));
  return [...tested, ...unpackNames(packed.untested)].map((set, place) => ({ ...set, place }));
}

function headingOf(set) {
  if (set.found) return set.pattern ? patternTitle(set.pattern) : "Found, with no one pattern";
  return set.together ? "Vary together" : set.tested ? "Not found" : "Not tested";
}

// The patterns in order of time, and then the other headings as the sets have them: best first.
function grouped(sets, patterns) {
  const groups = new Map(patterns.map((pattern) => [patternTitle(pattern), { pattern, sets: [] }]));
  for (const set of sets) {
    if (!groups.has(headingOf(set))) groups.set(headingOf(set), { sets: [] });
    set.group = groups.get(headingOf(set));
    set.group.sets.push(set);
  }
  return Array.from(groups, ([heading, group]) => Object.assign(group, { heading })).filter((group) => group.sets.length);
}

function unpackCollection(packed, genes, patterns) {
  const sets = unpackSets(packed, patterns);
  const [setOf, rowOf, rank] = ["set", "row", "rank"].map((key) => decode(Uint32Array, packed.candidates[key]));
  const score = decode(Float32Array, packed.candidates.score);
  packed.candidates.resembles.forEach((resembles, i) => {
    const [set, gene] = [sets[setOf[i]], genes[rowOf[i]]];
    const entry = { set, gene, rank: rank[i], score: score[i], resembles };
    set.candidates.push(entry);
    (gene.ranks ??= []).push(entry);
  });

  const rows = decode(genes.length <= 2 ** 16 ? Uint16Array : Uint32Array, packed.members.rows);
  const starts = decode(Uint32Array, packed.members.starts);
  const rowsIn = ({ place }) => rows.subarray(starts[place], starts[place + 1]);
  return {
    sets,
    groups: grouped(sets, patterns),
    courseWeights: rowsOf(decode(Float32Array, packed.weights.shares), packed.weights.courses.length),
    members: (set) => Array.from(rowsIn(set), (row) => genes[row]),
    setsOf: (gene) => sets.filter((set) => set.tested && rowsIn(set).includes(gene.row)),
  };
}

const setLink = (set) => html("a", { href: "#sets", "data-set": set.place }, set.title);

// Resolves to the text of one of the scan's files.
function unzip(encoded) {
  const stream = new Blob([decode(Uint8Array, encoded)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).text();
}
