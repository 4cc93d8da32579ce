// Draws the report's pictures from the data beside them. Lengths in the data are in hundredths of a millimetre.
"use strict";

/**
 * @typedef {{ name: string, size: number }} Scale
 * @typedef {{ values: number[], lines: number[], limits: number[] }} Measure
 * @typedef {{ seconds: number, measures: Measure[] }} Series
 * @typedef {{ min: number[], max: number[], columns?: number, tops?: (number | null)[], rings?: number[][] }} Stock
 * @typedef {object} Pictures
 * @property {boolean} lathe
 * @property {number[][]} strokes from x, y, z; to x, y, z; feed; load; limit; line
 * @property {string[]} limits
 * @property {Stock | null} stock
 * @property {Series} before
 * @property {Series | null} after
 * @property {Record<string, string>} lines
 * @property {Scale[]} scales power, force, chip, feed
 * @property {number} loadMeasure
 * @typedef {{ turn: number, tilt: number }} View
 * @typedef {(x: number, y: number, z: number) => [number, number]} Projection
 * @typedef {(x: number, y: number) => string} Probe
 * @typedef {{ pen: CanvasRenderingContext2D, width: number, height: number, legend: Element }} Surface
 */

const [FEED, LOAD, LIMIT, LINE] = [6, 7, 8, 9];
const RAMP = ["#2c4fa3", "#2a7fbb", "#23a6a0", "#59b85a", "#c2b52c", "#ee8a1f", "#d7301f"];
const KINDS = ["#2a6fbb", "#e07b18", "#2e9b57", "#c7333c", "#8658b8", "#8c6239", "#d264b0", "#17a2b8", "#9a9a1c", "#444c56"];
const [BEFORE, AFTER, BOUND, FAINT, INK] = ["#aeb9c6", "#1f63b0", "#c7333c", "#c3cbd4", "#5b6776"];

/** @type {(value: number) => string} */
const short = (value) => String(Number(value.toPrecision(3)));

/** @type {(value: number, scale: Scale) => string} */
const measured = (value, scale) => `${short(value / scale.size)} ${scale.name}`;

/** @type {(seconds: number) => string} */
const clock = (seconds) =>
  seconds < 60 ? `${short(seconds)} s` : `${Math.floor(Math.round(seconds) / 60)}:${String(Math.round(seconds) % 60).padStart(2, "0")}`;

/** @type {(data: Pictures, line: number) => string} */
const sourceLine = (data, line) => (line ? `line ${line}: ${data.lines[line] ?? ""}` : "in a subprogram file");

/** @type {(surface: Surface, entries: [string, string][], lead?: string) => void} */
function setLegend(surface, entries, lead = "") {
  surface.legend.replaceChildren(lead);
  for (const [colour, text] of entries) {
    const swatch = document.createElement("i");
    swatch.style.background = colour;
    surface.legend.append(swatch, text);
  }
}

/**
 * Fits a box into the surface: a lathe's in section with Z to the right, a mill's seen from the view's angles.
 * @type {(surface: Surface, min: number[], max: number[], view: View | null) => Projection}
 */
function fit(surface, min, max, view) {
  const [cos, sin] = [Math.cos(view?.turn ?? 0), Math.sin(view?.turn ?? 0)];
  const [lean, rise] = [Math.sin(view?.tilt ?? 0), Math.cos(view?.tilt ?? 0)];
  /** @type {Projection} */
  const flat = view ? (x, y, z) => [x * cos - y * sin, -(x * sin + y * cos) * lean - z * rise] : (x, _, z) => [z, -x];
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((n) => flat((n & 1 ? max : min)[0], (n & 2 ? max : min)[1], (n & 4 ? max : min)[2]));
  const [left, top] = [0, 1].map((axis) => Math.min(...corners.map((corner) => corner[axis])));
  const [right, bottom] = [0, 1].map((axis) => Math.max(...corners.map((corner) => corner[axis])));
  const scale = 0.92 * Math.min(surface.width / (right - left || 1), surface.height / (bottom - top || 1));
  return (x, y, z) => {
    const [u, v] = flat(x, y, z);
    return [surface.width / 2 + (u - (left + right) / 2) * scale, surface.height / 2 + (v - (top + bottom) / 2) * scale];
  };
}

/** @type {(pen: CanvasRenderingContext2D, points: [number, number][], colour: string) => void} */
function fill(pen, points, colour) {
  pen.beginPath();
  points.forEach((point) => pen.lineTo(...point));
  pen.closePath();
  pen.fillStyle = pen.strokeStyle = colour;
  pen.fill();
  pen.stroke();
}

/** @type {(surface: Surface, stock: Stock, project: Projection, side: number, colour: string) => void} */
function drawSection({ pen }, stock, project, side, colour) {
  const [rings, radius] = [stock.rings ?? [], stock.max[0] * side];
  fill(pen, [project(0, 0, stock.min[2]), project(radius, 0, stock.min[2]), project(radius, 0, stock.max[2]), project(0, 0, stock.max[2])], "#e9edf1");
  pen.lineWidth = 0.01;
  const inner = rings.map(([z, near]) => project(near * side, 0, z)).reverse();
  fill(pen, [...rings.map(([z, , far]) => project(far * side, 0, z)), ...inner], colour);
  pen.lineWidth = 1;
}

/** @type {(surface: Surface, data: Pictures, view: View, by: string) => Probe} */
function drawPath(surface, data, view, by) {
  const { pen } = surface;
  const feeds = data.strokes.filter((stroke) => stroke[FEED] > 0);
  const framed = feeds.length ? feeds : data.strokes;
  const [min, max] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) => framed.reduce((far, stroke) => pick(far, stroke[axis], stroke[axis + 3]), framed[0][axis])),
  );
  if (data.lathe) min[0] = Math.min(min[0], 0);
  const project = fit(surface, min, max, data.lathe ? null : view);
  if (data.lathe && data.stock) drawSection(surface, data.stock, project, 1, "#d0d7df");
  const [column, scale] = by === "feed" ? [FEED, data.scales[3]] : [LOAD, data.scales[data.loadMeasure]];
  const most = feeds.reduce((peak, stroke) => Math.max(peak, stroke[column]), 0);
  /** @type {(stroke: number[]) => string} */
  const colour = (stroke) => {
    if (by === "limit") return KINDS[stroke[LIMIT] % KINDS.length] ?? INK;
    return stroke[column] > 0 ? RAMP[Math.min(RAMP.length - 1, Math.floor((stroke[column] / most) * RAMP.length))] : "#8d99a6";
  };
  // The heaviest strokes come last, so that none is hidden.
  const order = [...data.strokes].sort((a, b) => Math.sign(a[FEED]) - Math.sign(b[FEED]) || a[column] - b[column]);
  const ends = order.map((s) => [...project(s[0], s[1], s[2]), ...project(s[3], s[4], s[5])]);
  order.forEach((stroke, index) => {
    const [x0, y0, x1, y1] = ends[index];
    [pen.strokeStyle, pen.lineWidth] = stroke[FEED] > 0 ? [colour(stroke), feeds.length > 3000 ? 0.8 : 1.4] : [FAINT, 0.6];
    pen.beginPath();
    pen.moveTo(x0, y0);
    pen.lineTo(x1, y1);
    pen.stroke();
  });
  /** @type {[string, string][]} */
  const ramp = most > 0 ? [[`linear-gradient(90deg,${RAMP.join()})`, `0 to ${measured(most, scale)}`]] : [];
  setLegend(surface, by === "limit" ? data.limits.map((name, index) => [KINDS[index % KINDS.length], name]) : [...ramp, [FAINT, "rapid"]]);
  return (x, y) => {
    let [nearest, distance] = [-1, 10];
    ends.forEach(([x0, y0, x1, y1], index) => {
      const share = Math.max(0, Math.min(1, ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1)));
      const away = Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
      if (away <= distance) [nearest, distance] = [index, away];
    });
    const stroke = order[nearest];
    if (!stroke) return "";
    const figures = [measured(stroke[FEED], data.scales[3]), measured(stroke[LOAD], data.scales[data.loadMeasure]), data.limits[stroke[LIMIT]]];
    return `${sourceLine(data, stroke[LINE])}\n${stroke[FEED] > 0 ? figures.filter(Boolean).join(", ") : "rapid"}`;
  };
}

/** @type {(surface: Surface, stock: Stock, view: View) => void} */
function drawStock(surface, stock, view) {
  const { min, max, columns = 1, tops } = stock;
  const project = fit(surface, min, max, tops ? view : null);
  if (!tops) {
    [1, -1].forEach((side) => drawSection(surface, stock, project, side, "#7f93a8"));
    setLegend(surface, [["#7f93a8", "part, in section"], ["#e9edf1", "removed"]]);
    return;
  }
  const rows = tops.length / columns;
  const [dx, dy] = [(max[0] - min[0]) / columns, (max[1] - min[1]) / rows];
  // The sides that face the viewer, who looks along these two signs.
  const [awayX, awayY] = [Math.sin(view.turn) >= 0 ? 1 : -1, Math.cos(view.turn) >= 0 ? 1 : -1];
  /** @type {(column: number, row: number) => number | null} */
  const top = (column, row) => (column < 0 || column >= columns ? null : (tops[row * columns + column] ?? null));
  const lowest = tops.reduce((/** @type {number} */ low, z) => Math.min(low, z ?? low), max[2]);
  surface.pen.lineWidth = 0.7;
  for (let cell = 0; cell < tops.length; cell++) {
    const column = awayX > 0 ? columns - 1 - (cell % columns) : cell % columns;
    const row = awayY > 0 ? rows - 1 - Math.floor(cell / columns) : Math.floor(cell / columns);
    const z = top(column, row);
    if (z === null) continue;
    const [x, y] = [min[0] + column * dx, min[1] + row * dy];
    const [nearX, nearY] = [awayX > 0 ? x : x + dx, awayY > 0 ? y : y + dy];
    const [besideX, besideY] = [top(column - awayX, row) ?? min[2], top(column, row - awayY) ?? min[2]];
    const light = 78 - 24 * ((max[2] - z) / (max[2] - lowest || 1));
    /** @type {(drop: number, darkest: number) => string} */
    const shade = (drop, darkest) => `hsl(211 20% ${light - (light - darkest) * Math.min(1, drop / dx / 2)}%)`;
    const { pen } = surface;
    if (besideX < z) fill(pen, [project(nearX, y, z), project(nearX, y + dy, z), project(nearX, y + dy, besideX), project(nearX, y, besideX)], shade(z - besideX, 36));
    if (besideY < z) fill(pen, [project(x, nearY, z), project(x + dx, nearY, z), project(x + dx, nearY, besideY), project(x, nearY, besideY)], shade(z - besideY, 44));
    fill(pen, [project(x, y, z), project(x + dx, y, z), project(x + dx, y + dy, z), project(x, y + dy, z)], shade(0, 0));
  }
  setLegend(surface, [], "drag to turn");
}

/** @type {(surface: Surface, data: Pictures, measure: number) => Probe} */
function drawChart(surface, data, measure) {
  const { pen, width, height } = surface;
  const [left, right, top, bottom] = [44, width - 8, 8, height - 18];
  const both = data.after ? [data.before, data.after] : [data.before];
  const seconds = Math.max(...both.map((series) => series.seconds));
  const peak = Math.max(...both.flatMap((series) => series.measures[measure].values));
  const limits = data.before.measures[measure].limits.filter((limit) => limit > 0);
  // A limit far above the loads would flatten them, and is named instead.
  const most = 1.05 * Math.max(peak, ...limits.filter((limit) => limit <= 4 * peak));
  const scale = data.scales[measure];
  /** @type {(value: number) => number} */
  const y = (value) => bottom - (value / most) * (bottom - top);
  /** @type {(series: Series) => number} */
  const step = (series) => ((series.seconds / seconds) * (right - left)) / series.measures[measure].values.length;
  [pen.font, pen.textAlign] = ["11px system-ui, sans-serif", "right"];
  for (const share of [0, 0.5, 1]) {
    pen.fillStyle = "#e2e6eb";
    pen.fillRect(left, y(share * most), right - left, 1);
    pen.fillStyle = INK;
    pen.fillText(short((share * most) / scale.size), left - 5, y(share * most) + 4);
    pen.fillText(clock(share * seconds), left + share * (right - left) + (share < 1 ? 12 : 0), height - 3);
  }
  for (const series of both) {
    const { values, limits: bounds } = series.measures[measure];
    pen.beginPath();
    pen.moveTo(left, bottom);
    values.forEach((value, index) => [index, index + 1].forEach((edge) => pen.lineTo(left + edge * step(series), y(value))));
    pen.lineTo(left + values.length * step(series), bottom);
    [pen.fillStyle, pen.strokeStyle] = [BEFORE, AFTER];
    if (series === data.before) pen.fill();
    else pen.stroke();
    pen.fillStyle = BOUND;
    if (series === both.at(-1)) bounds.forEach((limit, index) => limit > 0 && limit <= most && pen.fillRect(left + index * step(series), y(limit) - 0.75, step(series) + 0.3, 1.5));
  }
  /** @type {[string, string][]} */
  const entries = [[BEFORE, "as programmed"]];
  if (data.after) entries.push([AFTER, "optimized"]);
  if (limits.length) entries.push([BOUND, Math.min(...limits) <= most ? "limit" : `limit ${short(Math.min(...limits) / scale.size)}, above`]);
  setLegend(surface, entries, scale.name);
  return (x) => {
    const [index, { values, lines }] = [Math.floor((x - left) / step(data.before)), data.before.measures[measure]];
    const after = data.after?.measures[measure];
    const later = data.after ? Math.floor((x - left) / step(data.after)) : -1;
    const own = values[index] ? [sourceLine(data, lines[index]), measured(values[index], scale)] : [];
    return [...own, ...(after?.values[later] ? [`optimized: ${measured(after.values[later], scale)} on line ${after.lines[later]}`] : [])].join("\n");
  };
}

/** @type {(figure: HTMLElement, data: Pictures) => void} */
function attach(figure, data) {
  const [canvas, legend, choice] = [figure.querySelector("canvas"), figure.querySelector("span"), figure.querySelector("select")];
  const [pen, pointer, chart] = [canvas?.getContext("2d"), document.getElementById("pointer"), figure.dataset.chart];
  if (!canvas || !pen || !legend || !pointer) return;
  /** @type {View} */
  const view = { turn: 0.5, tilt: 0.75 };
  /** @type {Probe} */
  let probe = () => "";
  const draw = () => {
    // Twice the screen's resolution at least, for printing.
    const [width, height, density] = [canvas.clientWidth, canvas.clientHeight, Math.max(2, window.devicePixelRatio)];
    [canvas.width, canvas.height] = [width * density, height * density];
    pen.scale(density, density);
    const surface = { pen, width, height, legend };
    if (chart === "path") probe = drawPath(surface, data, view, choice?.value ?? "load");
    else if (chart !== "stock") probe = drawChart(surface, data, Number(chart));
    else if (data.stock) drawStock(surface, data.stock, view);
  };
  canvas.addEventListener("pointermove", (event) => {
    if (event.buttons && !data.lathe && (chart === "path" || chart === "stock")) {
      view.turn += event.movementX / 120;
      view.tilt = Math.max(0.05, Math.min(Math.PI / 2, view.tilt + event.movementY / 120));
      draw();
    }
    pointer.textContent = event.buttons ? "" : probe(event.offsetX, event.offsetY);
    pointer.hidden = !pointer.textContent;
    pointer.style.left = `${Math.max(0, Math.min(event.clientX + 14, window.innerWidth - pointer.offsetWidth - 20))}px`;
    pointer.style.top = `${event.clientY + 14}px`;
  });
  canvas.addEventListener("pointerleave", () => (pointer.hidden = true));
  if (choice && !data.strokes.some((stroke) => stroke[LOAD] > 0)) choice.value = "feed";
  choice?.addEventListener("change", draw);
  window.addEventListener("resize", draw);
  draw();
}

for (const group of document.querySelectorAll(".pictures")) {
  const data = /** @type {Pictures} */ (JSON.parse(group.querySelector("script")?.textContent ?? ""));
  group.querySelectorAll("figure").forEach((figure) => attach(figure, data));
}
