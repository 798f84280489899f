// The genes and values that packing.py packed.

const MISSING = 255;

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

// A function from a row's number to its value in each sample.
function unpackCurves(data, curves) {
  const steps = rowsOf(decode(Uint8Array, curves.steps), data.times.length);
  const scales = rowsOf(decode(Float32Array, curves.scales), 2 * data.experiments.length);
  const experiments = data.times.map((_, sample) => experimentOf(data, sample));
  return (row) => {
    const own = scales(row);
    return steps(row).map((steps, sample) => {
      const [low, step] = own.slice(2 * experiments[sample]);
      return steps === MISSING ? NaN : low + steps * step;
    });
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
