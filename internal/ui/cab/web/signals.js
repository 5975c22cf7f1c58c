// Draws signals. Each stands on the origin, with up as negative y.

import { lampsOf } from "./aspects.js";
import { svg } from "./dom.js";

/** @import { Signal } from "./types.js" */

/** Without the instructor's view, a signal is seen from this far. */
export const signalSightM = 500;

const lampPitch = 21;
const headRadius = 14;

/**
 * The bar across a lens repeats its colour as a semaphore arm would: level for
 * red, slanted for yellow, upright for green.
 * @type {Record<string, string>}
 */
const lensMarks = { red: "M-4 0H4", yellow: "M-3 3L3-3", green: "M0-4V4" };

/**
 * @param {{colour: string, beat: string}} lamp
 * @param {number} y
 */
function light({ colour, beat }, y) {
  return svg("g", { transform: `translate(0 ${y})` },
    svg("circle", { r: 7.5, class: "lens" }),
    svg("g", { class: beat, "data-lamp": colour },
      svg("circle", { r: 19, fill: `url(#glow-${colour})` }),
      svg("circle", { r: 7.5, class: `lens ${colour}` }),
      svg("path", { d: lensMarks[colour] ?? "", class: "lens-mark" })));
}

/**
 * A light head (vela), with its foot at the origin.
 * @param {string} aspect
 */
function lightHead(aspect) {
  const lamps = lampsOf(aspect);
  const height = 2 * headRadius + lampPitch * Math.max(lamps.length - 1, 0);
  const shape = { x: -headRadius, y: -height, width: 2 * headRadius, height, rx: headRadius };
  const art = svg("g", {}, svg("rect", { ...shape, class: aspect ? "head" : "head unknown" }));
  if (!aspect) art.append(svg("text", { y: -7, "font-size": 20, class: "on-dark" }, "?"));
  else if (lamps.length === 0) art.append(svg("circle", { cy: -headRadius, r: 7.5, class: "lens" }));
  art.append(...lamps.map((lamp, i) => light(lamp, headRadius - height + i * lampPitch)));
  return { art, height };
}

/**
 * A semaphore arm (ala), which points left and drops to clear. Its night
 * lights, beside the pivot, give the whole aspect.
 * @param {string} aspect
 * @param {boolean} distant
 */
function armHead(aspect, distant) {
  const { art, height } = lightHead(aspect);
  const level = ["", "dark", "red"].includes(aspect) || (distant && aspect === "yellow");
  const blade = distant ? "M0-5H-46L-40 0L-46 5H0Z" : "M0-5H-46V5H0Z";
  art.prepend(svg("g", { transform: `translate(0 ${headRadius - height}) rotate(${level ? 0 : -45})` },
    svg("path", { d: blade, fill: distant ? "#ffc21f" : "#d9261a", stroke: "#111" }),
    svg("rect", { x: -35, y: -4.5, width: 6, height: 9, fill: "#fff" })));
  return { art, height };
}

/**
 * @param {Signal} signal
 * @param {string} aspect
 * @param {number} x
 * @param {number} y
 */
function headAt(signal, aspect, x, y) {
  const { art, height } = signal.semaphore ? armHead(aspect, signal.kind === "distant") : lightHead(aspect);
  art.setAttribute("transform", `translate(${x} ${y})`);
  return { art, top: y - height };
}

/**
 * A bracket signal (candeliere): the head of the other route shows red.
 * @param {Signal} signal
 * @param {number} y
 */
function bracket(signal, y) {
  const other = signal.headOut ? "dark" : signal.aspect && "red";
  const high = headAt(signal, signal.head === "high" ? signal.aspect : other, -17, y - 26);
  const low = headAt(signal, signal.head === "low" ? signal.aspect : other, 17, y - 7);
  const frame = svg("path", { d: `M-17 ${y - 26}V${y}H17v-7`, class: "mast" });
  return { art: svg("g", {}, frame, high.art, low.art), top: Math.min(high.top, low.top) };
}

/**
 * The plates under the head, from the top. Each fits a square of 20 below its origin.
 * @param {Signal} signal
 */
function plates(signal) {
  const square = { x: -9, y: 1, width: 18, height: 18, rx: 1.5 };
  const found = [];
  if (signal.rappelKmh) {
    const bars = signal.rappelKmh >= 100 ? "M-6 7H6M-6 13H6" : "M-6 10H6";
    found.push([svg("rect", { ...square, class: "head" }), svg("path", { d: bars, stroke: "#fff", "stroke-width": 3, "data-plate": "rappel" })]);
  }
  if (signal.direction) {
    found.push([svg("rect", { ...square, class: "head" }), svg("text", { y: 15, "font-size": 13, class: "on-dark" }, signal.direction.slice(0, 2))]);
  }
  if (signal.triangleKmh) {
    const figure = signal.triangleKmh > 30 ? String(signal.triangleKmh) : "";
    found.push([svg("path", { d: "M-13 1H13L0 21Z", class: "plate", "data-plate": "triangle" }), svg("text", { y: 10.5, "font-size": 10, class: "on-light" }, figure)]);
  }
  if (signal.permissive) {
    found.push([svg("rect", { ...square, class: "plate" }), svg("text", { y: 16, "font-size": 16, class: "on-light" }, "P")]);
  }
  return found;
}

/** A buffer stop (paraurti), or a vehicle standing in the way. */
function obstacle() {
  const art = svg("g", {},
    svg("path", { d: "M-13 0V-20M13 0V-20", class: "mast" }),
    svg("rect", { x: -22, y: -28, width: 44, height: 12, fill: "#fff", stroke: "#111" }),
    svg("path", { d: "M-21-22H22", stroke: "#d9261a", "stroke-width": 11, "stroke-dasharray": 8.4 }));
  return { art, height: 28 };
}

/**
 * Draws a signal on a mast at least so tall, and tells its whole height.
 * @param {Signal} signal
 * @param {number} mast
 */
export function drawSignal(signal, mast) {
  if (signal.kind === "obstacle") return obstacle();
  const fitted = plates(signal);
  const y = -Math.max(mast, 21 * fitted.length + 8);
  const { art: heads, top } = signal.head ? bracket(signal, y) : headAt(signal, signal.aspect, 0, y);
  const art = svg("g", { "data-signal": signal.id, "data-aspect": signal.aspect || "unknown" },
    svg("path", { d: `M0 0V${y}`, class: "mast" }));
  if (signal.kind === "distant") art.append(svg("path", { d: `M0 0V${y}`, class: "mast striped" }));
  art.append(...fitted.map((parts, i) => svg("g", { transform: `translate(0 ${y + 2 + 21 * i})` }, ...parts)), heads);
  return { art, height: -top };
}
