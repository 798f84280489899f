// The genes and tests that scanned_genes.py packed.

// What gene_columns.py calls a format: how its cells are shown, and how they are saved.
const asItIs = (text) => text;
const FORMATS = {
  name: { shown: asItIs, saved: cell },
  category: { shown: asItIs, saved: cell },
  probability: { shown: qText, saved: (q) => rounded(q, 4), isNumber: true },
  signed: { shown: signed, saved: (number) => rounded(number, 4), isNumber: true },
  number: { shown: fixed, saved: (number) => rounded(number, 4), isNumber: true },
  time: { shown: timeText, saved: timeText, isNumber: true },
};

// The column's cell in each row.
function unpackCells({ key, format, cells, levels }, genes) {
  if (format === "name") return genes.map((gene) => ({ gene: gene.name, symbol: gene.symbol, gene_id: gene.gene })[key]);
  if (format === "category") return Array.from(decode(Int16Array, cells), (code) => levels[code] ?? "");
  return format === "probability" ? decodeQ(cells) : decode(Float32Array, cells);
}

function unpackScan(packed) {
  const genes = unpackGenes(packed);
  // In place of its cells, a column may have the number of another with the same.
  const whole = (column) => ({ ...column, cells: typeof column.cells === "number" ? packed.columns[column.cells].cells : column.cells });
  const columns = packed.columns.map((column) => ({ ...column, ...FORMATS[column.format], cells: unpackCells(whole(column), genes) }));
  const results = Object.fromEntries(columns.map(({ key, cells }) => [key, cells]));
  const patterns = packed.patterns.map((pattern, place) => ({ ...pattern, place }));
  const byName = new Map(patterns.map((pattern) => [pattern.pattern, pattern]));
  for (const gene of genes) Object.assign(gene, { pattern: byName.get(results.pattern[gene.row]), fit: results.membership[gene.row] });
  const sizes = Object.fromEntries(columns.map(({ key, size }) => [key, results[size]]));
  const isLarge = (gene, key) => !packed.min_lfc || !sizes[key] || Math.abs(sizes[key][gene.row]) >= packed.min_lfc;
  return {
    ...packed,
    genes,
    patterns,
    columns,
    results,
    curves: unpackCurves(packed),
    whyUntested: (gene) => results.reason[gene.row],
    passes: (gene, key) => results[key]?.[gene.row] <= packed.fdr && isLarge(gene, key),
    differenceOf: (gene) => byName.get(results.difference_pattern?.[gene.row]),
    ...(packed.sets ? unpackCollection(packed, genes, patterns) : {}),
  };
}

// A gene's cell in a column, as the page shows it. There may be no such column.
const shownCell = (column, gene) => (column ? column.shown(column.cells[gene.row]) : "");
