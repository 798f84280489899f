// The genes and tests that scanned_genes.py packed.

function unpackScan(packed) {
  const genes = unpackGenes(packed);
  const unpack = (key, encoded) => (key.startsWith("q_") ? decodeQ(encoded) : decode(Float32Array, encoded));
  const tests = Object.fromEntries(Object.entries(packed.tests).map(([key, encoded]) => [key, unpack(key, encoded)]));
  const reasons = decode(Uint8Array, packed.reason);
  const patterns = packed.patterns.map((pattern, place) => ({ ...pattern, place }));
  const [codes, fits] = [decode(Int8Array, packed.pattern), decode(Float32Array, packed.membership)];
  for (const gene of genes) Object.assign(gene, { pattern: patterns[codes[gene.row]], fit: fits[gene.row] });
  return {
    ...packed,
    genes,
    patterns,
    tests,
    values: unpackCurves(packed, packed.values),
    whyUntested: (gene) => packed.reasons[reasons[gene.row]],
    passes: (gene, key) => tests[key]?.[gene.row] <= packed.fdr,
    ...(packed.sets ? unpackCollection(packed, genes, patterns) : {}),
  };
}
