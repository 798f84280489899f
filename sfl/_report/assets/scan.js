// The page of a scan: draw its parts, and follow the links between them.

const scan = unpackScan(JSON.parse(document.getElementById("scan").textContent));
for (const pattern of scan.patterns) {
  document.getElementById(pattern.column === "pattern" ? "patterns" : "difference-patterns").append(patternItem(scan, pattern));
}
const showSet = scan.sets && setTable(scan, document.getElementById("sets"));
const { showGene, showPattern } = geneTable(scan, document.getElementById("genes"));

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-set], [data-gene], [data-pattern]");
  if (!link) return;
  event.preventDefault();
  if (link.dataset.set) showSet(scan.sets[link.dataset.set]);
  else if (link.dataset.pattern) showPattern(scan.patterns[link.dataset.pattern]);
  else showGene(link.dataset.gene);
});
for (const button of document.querySelectorAll("[data-download]")) {
  const name = button.dataset.download;
  button.addEventListener("click", async () => download(name, await unzip(scan.files[name])));
}
for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    const text = await unzip(scan.files[button.dataset.copy]);
    button.parentElement.nextElementSibling.textContent = await copyLines(text, button.dataset.noun);
  });
}
