// A found set as a strip of colours, and the picture of the experiment that such strips make.

const MOST_TIME_LABELS = 14; // Across all courses.

// A box for each course, as wide as its times are many.
function acrossCourses(data, className, content) {
  return html("div", { class: `across ${className}` }, ...data.courses.map((course) => {
    const box = content(course);
    box.style.flexGrow = course.samples.length;
    return box;
  }));
}

// Replicates share the width of their time.
function strip(data, set) {
  const shades = data.shades(set.place);
  return acrossCourses(data, "strip", ({ samples }) => {
    const bands = samples.flatMap((replicates, step) => replicates.map((sample, i) => {
      const end = (step + (i + 1) / replicates.length) / samples.length;
      return `${data.colors[shades[sample]]} 0 ${100 * end}%`;
    }));
    return html("div", { style: `background: linear-gradient(to right, ${bands.join()})` });
  });
}

function timeScale(data) {
  const all = data.courses.flatMap((course) => course.samples);
  const label = (replicates) => rounded(data.times[replicates[0]], 3);
  const digits = Math.max(2, ...all.map((replicates) => label(replicates).length));
  const every = Math.ceil((all.length * digits) / 2 / MOST_TIME_LABELS);
  return acrossCourses(data, "scale", (course) => {
    const title = [course.name, timeTitle(course.unit).toLowerCase()];
    const marks = course.samples.map((replicates, step) => html("span", {}, step % every ? "" : label(replicates)));
    return html("div", {},
      html("p", { title: course.name }, data.courses.length > 1 ? html("b", {}, title[0]) : ""),
      html("p", {}, title[1]),
      html("div", {}, ...marks));
  });
}

function overview(data) {
  const figures = (...texts) => texts.map((text) => html("span", { class: "number" }, text));
  return [false, true].flatMap((falls) => {
    const groups = data.inTime.filter((group) => group.falls === falls);
    const heading = html("div", { class: "line heading" },
      html("h4", {}, falls ? "Fall" : "Rise"), timeScale(data), ...figures(falls ? "lowest" : "highest", "sets", "AUC"));
    const rows = groups.map(({ leader, when, n_sets, auc }) => html("div", { class: "line", "data-set": leader },
      html("button", { type: "button", title: data.sets[leader].title }, data.sets[leader].title),
      strip(data, data.sets[leader]),
      ...figures(when, count(n_sets), fixed(auc))));
    return rows.length ? [heading, ...rows] : [];
  });
}

function colorKey(data) {
  const ramp = `background: linear-gradient(to right, ${data.colors.slice(0, -1).join()})`;
  return html("p", { class: "key quiet" }, "lower", html("span", { style: ramp }), "higher");
}
