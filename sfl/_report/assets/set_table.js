// The table of sets under their groups, beside one set's panel.

const FIRST_SETS = 10;
const MORE_SETS = 50;

function setRow(data, set, ...more) {
  return html("tr", { "data-place": set.place, class: set === set.group.leader ? "leader" : "" },
    html("td", {}, html("button", { type: "button" }, set.title), ...more),
    html("td", { class: "wide" }, set.found ? strip(data, set) : ""),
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

  // A group's leader, or the heading of sets that were not found; then `group.shown` others.
  function draw(group) {
    const others = group.matches.filter((set) => set !== group.leader);
    const control = (text, shown, attributes) => {
      const button = linkButton(text, attributes);
      button.addEventListener("click", (event) => {
        event.stopPropagation();
        group.shown = shown;
        draw(group);
        const controls = bodies.get(group).querySelectorAll(".link");
        controls[attributes ? 0 : controls.length - 1].focus({ preventScroll: true });
      });
      return button;
    };
    const toggle = others.length ? control(counted(others.length, group.leader ? "more set" : "set"),
      group.shown ? 0 : FIRST_SETS, { "aria-expanded": group.shown > 0 }) : "";
    const hidden = group.shown ? others.length - group.shown : 0;
    bodies.get(group).replaceChildren(
      group.leader ? setRow(data, group.leader, " ", toggle) : wideRow("leader", `${group.heading} `, toggle),
      ...others.slice(0, group.shown).map((set) => setRow(data, set)),
      ...(hidden > 0 ? [wideRow("", control(`Show more of the other ${count(hidden)}`, group.shown + MORE_SETS))] : []));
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
      group.shown = words.length || (group === data.groups[0] && !group.leader) ? FIRST_SETS : 0;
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
      set.group.shown = Math.max(FIRST_SETS, set.group.sets.indexOf(set));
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
