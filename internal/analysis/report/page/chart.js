// Draws speed against distance for any stretch of the run.

import { grouped, hasLimits, journey, marks, sampleNear, spansOf, stations, timeOfDay, whole } from "./journey.js";
import { add, box, path, roundStep, Row, scaleOf, shortened, widthOf, write } from "./svg.js";
import { drawSignals, signalRowHeight } from "./signals.js";
import { drawLane, lanesIn } from "./bands.js";

/**
 * @import {Mark, Range} from "./journey.js"
 * @typedef {import("./svg.js").Scale & {top: number, bottom: number, y: (kmh: number) => number}} Plot
 * @typedef {{range: Range, width: number, plotHeight: number, speeds: import("./journey.js").Speeds, chosen?: Mark, brief?: boolean}} View
 *   A brief view leaves out the lanes that are empty in its range.
 */

export const margins = { left: 66, right: 10 };
const marksHeight = 32;
const axisHeight = journey.clockS ? 34 : 20;
const laneGap = 3;

/** Each kind of finding has its own shape, about the origin. @type {Record<string, {d: string, style: string, name: string}>} */
export const symbols = {
  emergency_brake: { d: "M0 -7.5l7.5 7.5l-7.5 7.5l-7.5 -7.5z", style: "emergency_brake", name: "emergency brake" },
  warning: { d: "M0 -6l6 10.5h-12z", style: "warned", name: "warning" },
  near_miss: { d: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0", style: "near_miss", name: "near miss" },
  late_braking: { d: "M0 5.5l5 -9h-10z", style: "late_braking", name: "late braking" },
  passed_at_stop: { d: "M-4 -4h8v8h-8z", style: "", name: "passed at stop" },
  data_fault: { d: "M-3.5 -3.5l7 7m0 -7l-7 7", style: "data_fault", name: "data fault" },
  loaded: { d: "M-5 0l9 -5v10z", style: "", name: "snapshot loaded" },
  stop: { d: "M-4 -2h8v4h-8z", style: "stop", name: "stop" },
};

/** @param {Element} parent @param {string} kind @param {number} x @param {number} y */
export function drawSymbol(parent, kind, x, y) {
  const { d, style } = symbols[kind];
  add(parent, "path", { class: `symbol ${style}`, d, transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})` });
}

/** @param {View} view */
export function drawChart({ range, width, plotHeight, speeds, chosen, brief }) {
  const axis = speedAxis(speeds, plotHeight);
  const bottom = marksHeight + plotHeight;
  /** @type {Plot} */
  const plot = {
    ...scaleOf(range, margins.left, width - margins.right),
    top: marksHeight,
    bottom,
    y: (kmh) => bottom - ((kmh - axis.lowKmh) / (axis.highKmh - axis.lowKmh)) * plotHeight,
  };
  const svg = add(null, "svg", {});
  drawAxes(svg, plot, axis);
  // A nested svg clips, and unlike a clip path needs no id that is unique in the page.
  const frame = { x: plot.left, y: plot.top, width: plot.right - plot.left, height: plotHeight + 2 };
  const inside = add(svg, "svg", { ...frame, viewBox: Object.values(frame).join(" ") });

  let height = bottom + axisHeight;
  if (signalRowHeight) {
    const standing = drawSignals(svg, plot, height);
    if (standing.length < width / 45) path(inside, "leader", standing.map((x) => `M${x.toFixed(1)} ${plot.top}V${bottom}`).join(""));
    height += signalRowHeight;
  }
  for (const lane of lanesIn(brief ? range : whole)) {
    drawLane(svg, plot, height + laneGap, lane);
    height += laneGap + lane.height;
  }
  drawRun(inside, plot);
  drawStations(inside, plot);
  if (chosen) drawAdvice(inside, plot, chosen);
  drawMarks(svg, plot, chosen);
  svg.setAttribute("viewBox", `0 0 ${width} ${height + 1}`);
  return { svg, plot, height: height + 1 };
}

/** Rounds the speeds out, with room above for the stations' names. @param {import("./journey.js").Speeds} speeds @param {number} plotHeight */
function speedAxis({ lowKmh, highKmh }, plotHeight) {
  const pixelKmh = (highKmh - lowKmh) / plotHeight;
  const stepKmh = roundStep(pixelKmh * Math.max(22, plotHeight / 10));
  const roomKmh = pixelKmh * (stations.length ? 22 : 6);
  return { stepKmh, lowKmh: Math.floor(lowKmh / stepKmh) * stepKmh, highKmh: Math.ceil((highKmh + roomKmh) / stepKmh) * stepKmh };
}

/** @param {Element} svg @param {Plot} plot @param {ReturnType<typeof speedAxis>} axis */
function drawAxes(svg, plot, { stepKmh, lowKmh, highKmh }) {
  let grid = "";
  for (let kmh = lowKmh; kmh <= highKmh; kmh += stepKmh) {
    grid += `M${plot.left} ${plot.y(kmh).toFixed(1)}H${plot.right}`;
    write(svg, "soft end", plot.left - 8, plot.y(kmh) + 4, grouped(kmh));
  }
  write(svg, "soft end", plot.left - 8, plot.top - 14, "km/h");

  const stepM = roundStep(((plot.toM - plot.fromM) * 70) / (plot.right - plot.left));
  const inKm = stepM >= 1000;
  let ticks = `M${plot.left} ${plot.bottom}H${plot.right}`;
  const first = Math.ceil(plot.fromM / stepM);
  for (let n = 0; n <= (plot.toM - first * stepM) / stepM; n++) {
    const m = (first + n) * stepM;
    const x = plot.x(m);
    grid += `M${x.toFixed(1)} ${plot.top}V${plot.bottom}`;
    ticks += `M${x.toFixed(1)} ${plot.bottom}v4`;
    const label = inKm ? `${grouped(m / 1000)} km` : `${grouped(m)} m`;
    if (x + widthOf(label) / 2 >= plot.right + margins.right) continue;
    write(svg, "soft middle", x, plot.bottom + 16, label);
    const sample = sampleNear(m, 0);
    // Beyond the ends of the run there is no time to show.
    if (journey.clockS && Math.abs(journey.positionM[sample] - m) < stepM / 10 && x + 24 < plot.right + margins.right) {
      write(svg, "soft middle clock", x, plot.bottom + 29, timeOfDay(sample));
    }
  }
  if (journey.clockS) write(svg, "soft end", plot.left - 26, plot.bottom + 29, "Time");
  path(svg, "grid", grid);
  path(svg, "axis", ticks);
}

/**
 * The points of one column of figures. Of the samples that share a pixel it keeps
 * the first, the lowest, the highest and the last, so no peak or dip is lost.
 * @param {import("./svg.js").Scale} scale @param {number[]} values @param {(kmh: number) => number} y
 */
export function linePath(scale, values, y) {
  // All that lies off one side shares a pixel.
  const pixelOf = (/** @type {number} */ i) => Math.round(Math.min(Math.max(scale.x(journey.positionM[i]), scale.left - 2), scale.right + 2));
  const points = [];
  for (let first = 0, next = 1; first < values.length; first = next++) {
    const pixel = pixelOf(first);
    let [low, high] = [first, first];
    for (; next < values.length && pixelOf(next) === pixel; next++) {
      if (values[next] < values[low]) low = next;
      if (values[next] > values[high]) high = next;
    }
    const last = next - 1;
    const hidden = pixel < scale.left - 1 || pixel > scale.right + 1;
    // Of what is out of view, only the samples next to the view matter.
    const edges = [first > 0 ? first : last, next < values.length ? last : first];
    const kept = hidden ? edges : [first, Math.min(low, high), Math.max(low, high), last];
    for (const i of new Set(kept)) points.push(`${scale.x(journey.positionM[i]).toFixed(1)} ${y(values[i]).toFixed(1)}`);
  }
  return points;
}

/** @param {Element} inside @param {Plot} plot */
function drawRun(inside, plot) {
  const braked = spansOf("command").filter((s) => s.value === "emergency" && s.toM >= plot.fromM && s.fromM <= plot.toM);
  path(inside, "braked-area", braked.map((s) => box(plot.x(s.fromM), plot.top, plot.x(s.toM) - plot.x(s.fromM), plot.bottom - plot.top)).join(""));
  if (hasLimits) drawLimits(inside, plot);
  path(inside, "line speed", `M${linePath(plot, journey.speedKmh, plot.y).join("L")}`);
}

/** @param {Element} inside @param {Plot} plot */
function drawLimits(inside, plot) {
  const permitted = linePath(plot, journey.permittedKmh, plot.y);
  const foot = (/** @type {string | undefined} */ point) => `${point?.split(" ")[0]} ${plot.bottom}`;
  path(inside, "allowed", `M${foot(permitted[0])}L${permitted.join("L")}L${foot(permitted.at(-1))}z`);
  path(inside, "line emergency", `M${linePath(plot, journey.emergencyKmh, plot.y).join("L")}`);
  path(inside, "line warning", `M${linePath(plot, journey.warningKmh, plot.y).join("L")}`);
  path(inside, "line permitted", `M${permitted.join("L")}`);
}

/** @param {Element} inside @param {Plot} plot */
function drawStations(inside, plot) {
  const row = new Row();
  for (const { name, positionM } of stations) {
    const x = plot.x(positionM);
    if (x < plot.left || x > plot.right) continue;
    const label = shortened(name, 24);
    const half = widthOf(label) / 2;
    const middle = Math.min(Math.max(x, plot.left + half), plot.right - half);
    path(inside, "axis", `M${x.toFixed(1)} ${plot.top}v5`);
    if (row.take(middle - half - 4, middle + half + 4)) write(inside, "station soft middle halo", middle, plot.top + 15, label);
  }
}

/** Shows where braking should have begun, and the run that it would have given. @param {Element} inside @param {Plot} plot @param {Mark} mark */
function drawAdvice(inside, plot, { brakeByM, curve, kind }) {
  if (brakeByM === undefined) return;
  const x = plot.x(brakeByM);
  if (curve) path(inside, "line advised", `M${curve.map(([m, kmh]) => `${plot.x(m).toFixed(1)} ${plot.y(kmh).toFixed(1)}`).join("L")}`);
  if (x < plot.left || x > plot.right) return;
  path(inside, "brake-by", `M${x.toFixed(1)} ${plot.top}V${plot.bottom}`);
  const words = kind === "late_braking" ? "good practice: from" : curve ? "brake by" : "hold from";
  const label = `${words} ${grouped(brakeByM)} m`;
  const fits = x - widthOf(label) - 8 > plot.left;
  write(inside, `brake-by-label halo ${fits ? "end" : ""}`, x + (fits ? -5 : 5), plot.bottom - 7, label);
}

/** Marks the findings on the run, and names above it those that have room. @param {Element} svg @param {Plot} plot @param {Mark} [chosen] */
function drawMarks(svg, plot, chosen) {
  const [names, faults] = [new Row(), new Row()];
  const spots = new Set();
  const layer = add(svg, "g", {});
  const manyFaults = marks.filter((m) => m.kind === "data_fault" && m.positionM >= plot.fromM && m.positionM <= plot.toM).length > 10;
  for (const mark of chosen ? [chosen, ...marks.filter((other) => other !== chosen)] : marks) {
    const x = plot.x(mark.positionM);
    if (x < plot.left || x > plot.right) continue;
    // A data fault has no speed, so it sits above the plot.
    const isFault = mark.kind === "data_fault";
    const y = isFault ? plot.top - 6 : Math.min(Math.max(plot.top, plot.y(mark.speedKmh)), plot.bottom);
    const spot = `${Math.round(x / 5)} ${Math.round(y / 5)}`;
    if (spots.has(spot) || (isFault && !faults.take(x - 4, x + 4))) continue;
    spots.add(spot);
    const g = add(null, "g", { "data-mark": mark.name });
    layer.prepend(g); // The gravest come first, and so end on top.
    const half = widthOf(mark.name) / 2 + 3;
    const unnamed = (isFault && manyFaults) || mark.kind === "stop";
    if (!(unnamed && mark !== chosen) && names.take(x - half, x + half)) {
      path(g, "target", box(x - half, 0, 2 * half, plot.top));
      write(g, isFault ? "soft middle" : "mark-name middle", x, plot.top - 15, mark.name);
      if (!isFault) path(g, "leader", `M${x.toFixed(1)} ${plot.top - 11}V${y.toFixed(1)}`);
    }
    path(g, "target", box(x - 10, y - 10, 20, 20));
    drawSymbol(g, mark.kind, x, y);
  }
}
