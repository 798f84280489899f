// The genes and classes that genes.py packed.

function unpack(packed) {
  const { classes } = packed;
  const shares = rowsOf(decode(Uint16Array, packed.probabilities), classes.length);
  const [score, peak, amplitude] = ["score", "peak_time", "amplitude"].map((key) => decode(Float32Array, packed[key]));
  const genes = unpackGenes(packed).map((gene, row) => Object.assign(gene, {
    predicted: classes[packed.predicted[row]],
    call: classes[packed.call[row]],
    reason: packed.reasons[packed.reason[row]],
    score: score[row],
    peak: peak[row],
    peakUnit: packed.courses[packed.peak_course[row] ?? 0].unit,
    amplitude: amplitude[row],
    labels: [],
    ranks: [],
  }));
  // An entry is a gene as one list has it. Lists may overlap, so a gene can have several.
  for (const kind of classes) {
    const scores = decode(Float32Array, kind.scores);
    kind.entries = kind.rows.map((row, place) => (
      { gene: genes[row], kind, rank: place + 1, score: scores[place], resembles: kind.resembles[place] }));
    for (const entry of kind.entries) entry.gene.ranks.push(entry);
    kind.members = kind.known.map((row) => genes[row]);
    for (const gene of kind.members) gene.labels.push(kind);
  }
  return {
    ...packed,
    genes,
    qTime: decodeQ(packed.q_time),
    probabilities: (gene) => shares(gene.row).map((share) => share / 65535),
    curves: unpackCurves(packed),
  };
}

const byScore = (a, b) => b.score - a.score;
const labelNames = (gene) => gene.labels.map((kind) => kind.id).join(", ");

function entryOf(gene) {
  return gene.ranks.find((entry) => entry.kind === gene.call) ?? { gene, kind: gene.call, score: gene.score };
}
