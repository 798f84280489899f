// Taking lists out of the page.

// As in sfl's own tables, text that a spreadsheet would run as a formula gets an apostrophe.
function cell(text) {
  const flat = text.replace(/[\t\r\n]/g, " ");
  return /^(?![+-]?[\d.]*$)[\s"]*[=+\-@]/.test(flat) ? `'${flat}` : flat;
}

const EXPORTED = {
  gene: ({ gene }) => cell(gene.gene),
  symbol: ({ gene }) => cell(gene.symbol),
  row: ({ gene }) => cell(gene.name),
  label: ({ gene }) => cell(gene.label?.name ?? ""),
  class: ({ kind }) => cell(kind?.name ?? "none"),
  rank: ({ rank }) => String(rank ?? ""),
  score: ({ score }) => rounded(score, 6),
  peak_time: ({ gene }) => rounded(gene.peak, 6),
  amplitude: ({ gene }) => rounded(gene.amplitude, 6),
  reason: ({ gene }) => cell(gene.reason),
};
const lines = (texts) => texts.map((text) => `${text}\n`).join("");
const quoted = (text) => (text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);

const asNames = (entries) => lines([...new Set(entries.map(EXPORTED.gene))]);
const asTable = (entries) => lines([
  Object.keys(EXPORTED).join("\t"),
  ...entries.map((entry) => Object.values(EXPORTED).map((column) => quoted(column(entry))).join("\t")),
]);

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Resolves to whether the browser allowed it.
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Pages served without https, and mail previews, have only the older way.
    document.addEventListener("copy", (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    }, { once: true });
    return document.execCommand("copy");
  }
}
