// The genes and values that packing.py packed.

const MISSING = 255;

const mean = (numbers) => numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
const finiteMean = (numbers) => mean(numbers.filter(Number.isFinite));

function decode(Type, encoded) {
  const text = atob(encoded);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Type(bytes.buffer);
}

const decodeQ = (encoded) => Array.from(decode(Float32Array, encoded), (log) => 10 ** log);

// A function from a row's number to that row of a packed matrix.
function rowsOf(cells, width) {
  return (row) => Array.from(cells.subarray(row * width, (row + 1) * width));
}

const experimentOf = (data, sample) => data.experiments.findIndex((samples) => samples.includes(sample));

// A function from a row's number to its values, which lie experiment by experiment.
function unpackRows(curves) {
  const experiments = curves.widths.flatMap((width, experiment) => Array(width).fill(experiment));
  const steps = rowsOf(decode(Uint8Array, curves.steps), experiments.length);
  const scales = rowsOf(decode(Float32Array, curves.scales), 2 * curves.widths.length);
  return (row) => {
    const own = scales(row);
    return steps(row).map((steps, place) => {
      const [low, step] = own.slice(2 * experiments[place]);
      return steps === MISSING ? NaN : low + steps * step;
    });
  };
}

// A function from a row's number to its `values` in the samples, and its fitted `means` at each
// time of each course.
function unpackCurves(data) {
  const [valuesOf, meansOf] = [data.values, data.means].map((curves) => curves && unpackRows(curves));
  const replicates = data.courses.flatMap((course) => course.samples);
  return (row) => {
    const values = valuesOf(row);
    const plainMean = (samples) => finiteMean(samples.map((sample) => values[sample]));
    return { values, means: meansOf ? meansOf(row) : replicates.map(plainMean) };
  };
}

function unpackGenes(data) {
  return data.names.map((name, row) => ({ row, name, gene: data.gene[row] || name, symbol: data.symbol[row] }));
}

const geneTitle = (gene) => gene.symbol || gene.gene;
const geneLink = (gene) => linkButton(geneTitle(gene), { "data-gene": gene.name });

// A link for each name in a candidate's `resembles`, which are those of known `members`.
function geneLinks(resembles, members) {
  return resembles.split(", ").map((name) => {
    const known = members.find((gene) => geneTitle(gene) === name);
    return known ? geneLink(known) : name;
  });
}
