// The sets, groups and candidates that sets.py packed.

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
function unpackSets(packed) {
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
    course: packed.courses[table.course[place]],
  }));
  return [...tested, ...unpackNames(packed.untested)].map((set, place) => ({ ...set, place }));
}

const kindOf = (set) => (set.together ? "Vary together" : set.tested ? "Not found" : "Not tested");

function unpackCollection(packed, genes) {
  const sets = unpackSets(packed);
  // The sets come best first, so a leader comes before the rest of its group.
  const groups = new Map();
  for (const set of sets) {
    const key = set.found ? packed.sets.leader[set.place] : kindOf(set);
    if (!groups.has(key)) groups.set(key, { leader: sets[key], heading: key, sets: [] });
    set.group = groups.get(key);
    set.group.sets.push(set);
  }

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
    groups: [...groups.values()],
    inTime: packed.groups,
    shades: rowsOf(decode(Uint8Array, packed.shades), packed.times.length),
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
