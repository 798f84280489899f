// The sets, groups and candidates that sets.py packed.

function unpackSets(packed) {
  const table = packed.sets;
  const q = decode(Float64Array, table.q);
  const [auc, enrichment, peak, trough] = ["auc", "enrichment", "peak_time", "trough_time"]
    .map((key) => decode(Float32Array, table[key]));
  return table.name.map((name, place) => {
    const description = table.description[place];
    const [title, subtitle] = table.by_description[place] ? [description, name] : [name, description];
    return {
      place,
      name,
      title,
      subtitle,
      found: table.leader[place] >= 0,
      size: table.size[place],
      course: packed.courses[table.course[place]],
      auc: auc[place],
      enrichment: enrichment[place],
      q: q[place],
      peak: peak[place],
      trough: trough[place],
      candidates: [],
    };
  });
}

function unpackScan(packed) {
  const genes = unpackGenes(packed);
  const sets = unpackSets(packed);
  // The sets come best first, so a leader comes before the rest of its group.
  const groups = new Map();
  for (const set of sets) {
    const key = packed.sets.leader[set.place];
    if (!groups.has(key)) groups.set(key, { leader: sets[key], sets: [] });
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
    ...packed,
    genes,
    sets,
    groups: [...groups.values()],
    inTime: packed.groups,
    values: unpackCurves(packed, packed.values),
    shades: rowsOf(decode(Uint8Array, packed.shades), packed.times.length),
    courseWeights: rowsOf(decode(Float32Array, packed.weights.shares), packed.weights.courses.length),
    members: (set) => Array.from(rowsIn(set), (row) => genes[row]),
    setsOf: (gene) => sets.filter((set) => rowsIn(set).includes(gene.row)),
  };
}

const setLink = (set) => html("a", { href: "#sets", "data-set": set.place }, set.title);
const qText = (q) => (q < 1e-99 ? "<1e-99" : q < 0.001 ? q.toExponential(0) : rounded(q, 2));

// Resolves to the text of one of the scan's files.
function unzip(encoded) {
  const stream = new Blob([decode(Uint8Array, encoded)]).stream();
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).text();
}
