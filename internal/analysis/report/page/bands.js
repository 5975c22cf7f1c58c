// The lanes under the chart. Each tells its value by height and in words as well as by colour.

import { signed, spansOf, journey } from "./journey.js";
import { box, path, widthOf, write } from "./svg.js";

/**
 * How a value is drawn: between two shares of the lane's height, counted from its foot.
 * @typedef {{style: string, low: number, high: number, label: string}} Look
 * @typedef {{title: string, height: number, looks: Partial<Record<import("./journey.js").SpanName, (value: string) => Look>>}} Lane
 */

const steepest = spansOf("gradient").reduce((most, span) => Math.max(most, Math.abs(Number(span.value))), 10);
const fullModes = ["scmt", "rsc", "scmt+rsc"];

/** @type {Lane[]} */
const lanes = [
  {
    title: "Points",
    height: 17,
    looks: { points: () => ({ style: "points", low: 0, high: 1, label: "points" }) },
  },
  {
    title: "Slowdown",
    height: 17,
    looks: { slowdown: (kmh) => ({ style: "slowdown", low: 0, high: 1, label: kmh || "no plate" }) },
  },
  {
    title: "Code",
    height: 24,
    looks: {
      code(code) {
        const rank = journey.codes.indexOf(code);
        const style = rank < journey.codes.indexOf("180") ? "restrictive" : "code";
        return { style, low: 0, high: (rank + 2) / (journey.codes.length + 1), label: code };
      },
    },
  },
  {
    title: "Mode",
    height: 17,
    looks: {
      mode: (mode) =>
        fullModes.includes(mode)
          ? { style: "", low: 0, high: 1, label: mode.toUpperCase() }
          : { style: "restrictive", low: 0, high: 0.5, label: mode },
    },
  },
  {
    title: "Brake",
    height: 17,
    looks: {
      braking: () => ({ style: "braking", low: 0, high: 0.25, label: "" }),
      command: (command) =>
        command === "warning"
          ? { style: "warned", low: 0.25, high: 0.65, label: "" }
          : { style: "commanded", low: 0.25, high: 1, label: "emergency" },
    },
  },
  {
    title: "Gradient",
    height: 30,
    looks: {
      gradient(permille) {
        const level = 0.5 + Number(permille) / steepest / 2;
        return { style: "grade", low: Math.min(level, 0.485), high: Math.max(level, 0.515), label: `${signed(permille)} ‰` };
      },
    },
  },
];

/** @param {Lane} lane */
function looksOf(lane) {
  return /** @type {[import("./journey.js").SpanName, (value: string) => Look][]} */ (Object.entries(lane.looks));
}

/** The lanes that have something in a range. @param {import("./journey.js").Range} range */
export function lanesIn({ fromM, toM }) {
  return lanes.filter((lane) => looksOf(lane).some(([band]) => spansOf(band).some((span) => span.toM >= fromM && span.fromM <= toM)));
}

/** @param {Element} svg @param {import("./svg.js").Scale} scale @param {number} top @param {Lane} lane */
export function drawLane(svg, scale, top, lane) {
  const { height } = lane;
  path(svg, "lane", box(scale.left, top, scale.right - scale.left, height));
  write(svg, "soft end", scale.left - 8, top + height / 2 + 4, lane.title);
  /** @type {Map<string, string>} One path for each style keeps a long run's drawing small. */
  const shapes = new Map();
  const labels = [];
  let dividers = "";
  for (const [band, lookOf] of looksOf(lane)) {
    for (const { fromM, toM, value } of spansOf(band)) {
      if (toM < scale.fromM || fromM > scale.toM) continue;
      const left = Math.max(scale.left, scale.x(fromM));
      const width = Math.max(band === "points" || band === "slowdown" ? 3 : 1, Math.min(scale.right, scale.x(toM)) - left);
      const { style, low, high, label } = lookOf(value);
      shapes.set(style, (shapes.get(style) ?? "") + box(left, top + height * (1 - high), width, height * (high - low)));
      if (label && width > 12 && left > scale.left) dividers += `M${left.toFixed(1)} ${top}v${height}`;
      if (label && widthOf(label) + 6 < width) labels.push({ label, style, high, x: left + width / 2 });
    }
  }
  for (const [style, d] of shapes) path(svg, `band ${style}`, d);
  path(svg, "divider", dividers);
  for (const { label, style, high, x } of labels) {
    // A gradient's figure goes in the half that its bar leaves free.
    const baseline = style === "grade" ? (high > 0.52 ? height - 3 : 11) : style === "commanded" ? 10 : height / 2 + 4;
    write(svg, style === "commanded" ? "middle inverse" : "middle", x, top + baseline, label);
  }
}
