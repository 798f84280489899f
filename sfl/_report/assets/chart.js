// A curve's samples over a band, with the courses side by side.

const timeTitle = (unit) => (unit === "pseudotime" ? "Pseudotime" : unit ? `Time (${unit})` : "Time");

function ticks(low, high, most) {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(10)));
}

// Each course's distinct times, with the values there. `band` has a lower and an upper edge for
// every such time, around zero; it is moved to the values' level in each experiment.
function stops(data, { values, means }, band) {
  let place = 0;
  const courses = data.courses.map((course) => ({
    ...course,
    experiment: experimentOf(data, course.samples[0][0]),
    stops: course.samples.map((samples) => {
      const measured = samples.filter((sample) => Number.isFinite(values[sample]));
      const points = measured.map((sample) => values[sample]);
      const edges = band.map((edge) => edge[place]).filter(Number.isFinite);
      return { time: data.times[samples[0]], measured, points, mean: means[place++], edges };
    }),
  }));
  for (const course of courses) {
    course.peers = courses.filter((other) => other.experiment === course.experiment).flatMap((other) => other.stops);
    const level = mean(course.peers.map((stop) => stop.mean).filter(Number.isFinite)) || 0;
    for (const stop of course.stops) stop.band = stop.edges.map((edge) => level + edge);
  }
  return courses;
}

// The courses of one experiment share their vertical scale.
function charts(data, curves, { band, color }, yTitle) {
  const courses = stops(data, curves, band);
  const several = courses.length > 1;
  const size = [several ? 200 : 400, courses.length > 2 ? 150 : 200];
  return html("div", { class: several ? "charts several" : "charts", style: `--color: ${color}` },
    ...courses.map((course) => html("div", {},
      several ? html("p", {}, course.name) : "",
      course.stops.some((stop) => Number.isFinite(stop.mean)) ? chart(data, course, size, yTitle)
        : html("p", { class: "quiet absent" }, "Not measured"))));
}

// Okabe and Ito's colours. More subjects than these could not be told apart.
const BLOCK_COLORS = ["#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#D55E00", "#0072B2", "#F0E442", "#000000"];

// A colour for each subject or batch, if there are few enough.
function blockColors(data) {
  const names = [...new Set(data.blocks ?? [])].filter(Boolean);
  return new Map(names.length > BLOCK_COLORS.length ? [] : names.map((name, place) => [name, BLOCK_COLORS[place]]));
}

function dot(data, sample, cx, cy) {
  const block = data.blocks?.[sample];
  const color = blockColors(data).get(block);
  const title = svg("title", {}, data.samples[sample], block ? ` (${block})` : "");
  return svg("circle", { cx, cy, r: 2.4, ...(color ? { style: `fill: ${color}; stroke-width: .4` } : {}) }, title);
}

// A time that has a mean but no value: the gene lay below the limit of detection.
function undetected(x, y) {
  return svg("path", { class: "undetected", d: `M${x - 4},${y - 3}h8l-4,7z` }, svg("title", {}, "Not detected"));
}

function blockKey(data) {
  return html("p", { class: "names" }, ...Array.from(blockColors(data), ([name, color]) => classTag({ name, color })));
}

function chart(data, { stops, peers, unit }, [width, height], yTitle) {
  const levels = peers.flatMap((stop) => [...stop.points, ...stop.band, stop.mean]).filter(Number.isFinite);
  const margin = 0.06 * (Math.max(...levels) - Math.min(...levels)) || 1;
  const [low, high] = [Math.min(...levels) - margin, Math.max(...levels) + margin];
  const [start, end] = [stops[0].time, stops.at(-1).time];
  const x = (time) => 48 + ((width - 58) * (time - start)) / (end - start);
  const y = (value) => 4 + ((height - 38) * (high - value)) / (high - low);
  const path = (stops, level) => stops.map((stop) => `${x(stop.time)},${y(level(stop))}`).join(" ");
  const fitted = stops.filter((stop) => Number.isFinite(stop.mean));
  const banded = stops.filter((stop) => stop.band.length);
  const label = `The samples and their means${banded.length ? ", over the band of the known genes" : ""}`;
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    ...ticks(low, high, height / 35).flatMap((tick) => [
      svg("line", { x1: 43, x2: width - 6, y1: y(tick), y2: y(tick) }),
      svg("text", { x: 40, y: y(tick) + 4, "text-anchor": "end" }, tick)]),
    ...ticks(start, end, width / 45).map((tick) =>
      svg("text", { x: x(tick), y: height - 20, "text-anchor": "middle" }, tick)),
    svg("text", { x: x((start + end) / 2), y: height - 4, "text-anchor": "middle" }, timeTitle(unit)),
    svg("text", { transform: `translate(11 ${y((low + high) / 2)}) rotate(-90)`, "text-anchor": "middle" }, yTitle),
    svg("polygon", { points: `${path(banded, (stop) => stop.band[0])} ${path([...banded].reverse(), (stop) => stop.band[1])}` }),
    svg("polyline", { points: path(fitted, (stop) => stop.mean) }),
    ...fitted.filter((stop) => !stop.points.length).map((stop) => undetected(x(stop.time), y(stop.mean))),
    ...stops.flatMap((stop) => stop.points.map((value, i) =>
      dot(data, stop.measured[i], x(stop.time), y(value)))));
}

const lineWords = (data) => `the line joins the means of replicates${data.means ? ", as they were fitted" : ""}`;
const undetectedWords = (picture) => (picture.querySelector(".undetected") ? " A triangle marks a time at which it was not detected." : "");
