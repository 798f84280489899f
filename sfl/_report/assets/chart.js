// A gene's samples over its class's band, with the courses side by side.

const mean = (numbers) => numbers.reduce((sum, number) => sum + number, 0) / numbers.length;

function ticks(low, high, most) {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(10)));
}

// Each course's distinct times, with the gene's values there and the band moved to its level.
function stops(data, gene, kind) {
  const values = data.values(gene);
  const courses = data.courses.map((course) => course.samples.map((samples) => {
    const points = samples.map((sample) => values[sample]).filter(Number.isFinite);
    return { time: data.times[samples[0]], points, mean: mean(points) };
  }));
  const all = courses.flat();
  const level = mean(all.map((stop) => stop.mean).filter(Number.isFinite));
  all.forEach((stop, i) => {
    stop.band = kind.band[0][i] === null ? [] : kind.band.map((edge) => level + edge[i]);
  });
  return courses;
}

function charts(data, gene, kind) {
  const courses = stops(data, gene, kind);
  const levels = courses.flat().flatMap((stop) => [...stop.points, ...stop.band]);
  const margin = 0.06 * (Math.max(...levels) - Math.min(...levels)) || 1;
  const range = [Math.min(...levels) - margin, Math.max(...levels) + margin];
  const several = courses.length > 1;
  return html("div", { class: several ? "charts several" : "charts", style: `--color: ${kind.color}` },
    ...courses.map((course, i) => html("div", {},
      several ? html("p", {}, data.courses[i].name) : "",
      chart(course, range, several ? 200 : 400, courses.length > 2 ? 130 : 200, data.unit))));
}

function chart(course, [low, high], width, height, unit) {
  const [start, end] = [course[0].time, course.at(-1).time];
  const x = (time) => 40 + ((width - 52) * (time - start)) / (end - start);
  const y = (value) => 4 + ((height - 38) * (high - value)) / (high - low);
  const path = (stops, level) => stops.map((stop) => `${x(stop.time)},${y(level(stop))}`).join(" ");
  const banded = course.filter((stop) => stop.band.length);
  const label = "The gene's samples and their means, over the band of its class";
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    ...ticks(low, high, height / 35).flatMap((tick) => [
      svg("line", { x1: 35, x2: width - 6, y1: y(tick), y2: y(tick) }),
      svg("text", { x: 32, y: y(tick) + 4, "text-anchor": "end" }, tick)]),
    ...ticks(start, end, width / 45).map((tick) =>
      svg("text", { x: x(tick), y: height - 20, "text-anchor": "middle" }, tick)),
    svg("text", { x: x((start + end) / 2), y: height - 4, "text-anchor": "middle" }, unit ? `Time (${unit})` : "Time"),
    svg("polygon", { points: `${path(banded, (stop) => stop.band[0])} ${path([...banded].reverse(), (stop) => stop.band[1])}` }),
    svg("polyline", { points: path(course.filter((stop) => stop.points.length), (stop) => stop.mean) }),
    ...course.flatMap((stop) => stop.points.map((value) => svg("circle", { cx: x(stop.time), cy: y(value), r: 2.4 }))));
}
