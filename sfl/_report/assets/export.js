// Taking lists out of the page.

// As in sfl's own tables, text that a spreadsheet would run as a formula gets an apostrophe.
function cell(text) {
  const flat = text.replace(/[\t\r\n]/g, " ");
  return /^(?![+-]?[\d.]*$)[\s"]*[=+\-@]/.test(flat) ? `'${flat}` : flat;
}

const lines = (texts) => texts.map((text) => `${text}\n`).join("");
const quoted = (text) => (text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);

const asNames = (entries) => lines([...new Set(entries.map(({ gene }) => cell(gene.gene)))]);
// `columns` has a function from an entry to its text under each heading.
const asTable = (columns, entries) => lines([
  Object.keys(columns).join("\t"),
  ...entries.map((entry) => Object.values(columns).map((column) => quoted(column(entry))).join("\t")),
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

// Resolves to a sentence on how it went. Each line of the text is a `noun`.
async function copyLines(text, noun) {
  const copied = `Copied ${counted(text.split("\n").length - 1, noun)}.`;
  return await copy(text) ? copied : "The browser refused to copy. Download it instead.";
}
