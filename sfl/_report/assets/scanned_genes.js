// The genes and tests that scanned_genes.py packed.

function unpackScan(packed) {
  const genes = unpackGenes(packed);
  const unpack = (key, encoded) => (key.startsWith("q_") ? decodeQ(encoded) : decode(Float32Array, encoded));
  const tests = Object.fromEntries(Object.entries(packed.tests).map(([key, encoded]) => [key, unpack(key, encoded)]));
  const reasons = decode(Uint8Array, packed.reason);
  return {
    ...packed,
    genes,
    tests,
    values: unpackCurves(packed, packed.values),
    whyUntested: (gene) => packed.reasons[reasons[gene.row]],
    passes: (gene, key) => tests[key]?.[gene.row] <= packed.fdr,
    ...(packed.sets ? unpackCollection(packed, genes) : {}),
  };
}
