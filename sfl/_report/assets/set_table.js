// The table of sets under their patterns, beside one set's panel.

const SETS_AT_REST = 3; // Of each pattern.
const FIRST_SETS = 10;
const MORE_SETS = 50;

function setRow(set) {
  return html("tr", { "data-place": set.place },
    html("td", {}, html("button", { type: "button" }, set.title)),
    html("td", { class: "number wide" }, set.found ? signed(set.log2_change) : ""),
    html("td", { class: "number" }, count(set.size)),
    html("td", { class: "number" }, fixed(set.auc)),
    html("td", { class: "number wide" }, qText(set.q_time)));
}

const wideRow = (className, ...content) => html("tr", { class: className }, html("td", { colspan: 5 }, ...content));

// Returns a function that shows a set in the table and in the panel.
function setTable(data, section) {
  const [query, status, table, detail] = ["[type=search]", "[role=status]", "table", ".detail"]
    .map((selector) => section.querySelector(selector));
  const bodies = new Map();
  let chosen;

  // A group's heading, and its first `group.shown` sets.
  function draw(group) {
    const hidden = group.matches.length - group.shown;
    const more = linkButton(group.shown ? `Show more of the other ${count(hidden)}` : "Show them");
    more.addEventListener("click", (event) => {
      event.stopPropagation();
      const next = group.shown;
      group.shown += MORE_SETS;
      draw(group);
      bodies.get(group).querySelectorAll("[data-place] button")[next].focus({ preventScroll: true });
    });
    bodies.get(group).replaceChildren(
      wideRow("heading", group.heading, html("span", { class: "quiet" }, ` ${counted(group.matches.length, "set")}`)),
      ...group.matches.slice(0, group.shown).map(setRow),
      ...(hidden > 0 ? [wideRow("", more)] : []));
    mark();
  }

  function mark() {
    for (const row of table.querySelectorAll("[aria-current]")) row.ariaCurrent = null;
    table.querySelector(`[data-place="${chosen?.place}"]`)?.setAttribute("aria-current", "true");
  }

  function choose(set) {
    chosen = set;
    detail.replaceChildren(...setPanel(data, set));
    detail.scrollTop = 0;
    mark();
  }

  // A set matches if its name and description hold every word.
  function refresh() {
    const words = query.value.toLowerCase().split(/[\s_]+/).filter(Boolean);
    const matches = (set) => {
      set.text ??= `${set.title} ${set.subtitle}`.toLowerCase();
      return words.every((word) => set.text.includes(word));
    };
    for (const body of bodies.values()) body.remove();
    for (const group of data.groups) {
      group.matches = words.length ? group.sets.filter(matches) : group.sets;
      const atRest = group.sets[0].found ? SETS_AT_REST : group === data.groups[0] ? FIRST_SETS : 0;
      group.shown = words.length ? FIRST_SETS : atRest;
      if (!group.matches.length) continue;
      bodies.set(group, table.createTBody());
      draw(group);
    }
    const all = data.groups.flatMap((group) => group.matches).sort((a, b) => a.place - b.place);
    const [tested, found] = ["tested", "found"].map((key) => all.filter((set) => set[key]).length);
    status.textContent = all.length ? `${counted(all.length, "set")}: ${count(tested)} tested, ${count(found)} found` : "No set matches";
    const whole = query.value.trim().toLowerCase();
    choose(all.find((set) => [set.name, set.title].some((name) => name.toLowerCase() === whole)) ?? all[0]);
  }

  query.addEventListener("input", refresh);
  table.addEventListener("click", (event) => {
    const row = event.target.closest("[data-place]");
    if (!row) return;
    choose(data.sets[row.dataset.place]);
    revealPanel(table, detail);
  });
  refresh();

  return (set) => {
    query.value = "";
    refresh();
    // The sets that were not found may be thousands, so those are reached by a search.
    if (set.found) {
      set.group.shown = Math.max(FIRST_SETS, set.group.sets.indexOf(set) + 1);
      draw(set.group);
    } else {
      query.value = set.name;
      refresh();
    }
    choose(set);
    if (revealPanel(table, detail)) table.querySelector("[aria-current]")?.scrollIntoView({ block: "center" });
    detail.focus({ preventScroll: true });
  };
}
