// Signals with their lamps. Paper cannot flash and may have no colour, so each
// lamp has its letter, and a flashing one has rays.

import { signals, journey } from "./journey.js";
import { add, path, Row, shortened, widthOf, write } from "./svg.js";

/** @import {Signal} from "./journey.js" */

/** The letters of the rules' shorthand: rosso, giallo, verde. @type {Record<string, string>} */
export const lampLetters = { red: "R", yellow: "G", green: "V" };

const lampPitch = 12;
const mastHeight = 12;

/** @param {string | undefined} aspect */
function lampCount(aspect) {
  return Math.max(1, journey.lamps[aspect ?? ""]?.length ?? 1);
}

/** How tall a signal is drawn. @param {string | undefined} aspect */
export function signalHeight(aspect) {
  return mastHeight + lampCount(aspect) * lampPitch + 3;
}

/** The height of the row of signals, with their names. */
export const signalRowHeight = signals.length && Math.max(...Object.keys(journey.lamps).map(signalHeight), signalHeight("")) + 22;

/**
 * Draws a signal standing at x on the ground line y.
 * @param {Element} parent @param {Pick<Signal, "kind" | "aspect" | "lowHead">} signal @param {number} x @param {number} y
 */
export function drawSignal(parent, { kind, aspect, lowHead }, x, y) {
  const g = add(parent, "g", { class: "signal", transform: `translate(${x.toFixed(1)} ${y})`, "data-aspect": aspect ?? "" });
  if (kind === "obstacle") {
    path(g, "mast", "M0 0v-14M-4 -14h8M0 -10l8 10");
    return g;
  }
  const top = -signalHeight(aspect);
  path(g, `mast ${kind}`, lowHead ? `M0 0v${-mastHeight}M0 -6h-11v${top + 2}` : `M0 0v${-mastHeight}`);
  add(g, "rect", { class: aspect ? "head" : "head unknown", x: -7.5, y: top, width: 15, height: -top - mastHeight, rx: 7.5 });
  const lamps = journey.lamps[aspect ?? ""] ?? [];
  if (!aspect) write(g, "letter middle", 0, top + 10.5, "?");
  else if (lamps.length === 0) add(g, "circle", { class: "lamp dark", cy: top + 7.5, r: 5.5 });
  const alternating = lamps.some((lamp) => lamp.rhythm === "alternating");
  lamps.forEach(({ colour, rhythm }, i) => {
    const cy = top + 7.5 + i * lampPitch;
    add(g, "circle", { class: `lamp ${colour}`, cy, r: 5.5 });
    write(g, "letter middle", 0, cy + 3, lampLetters[colour]);
    // Lamps that flash by turns have their rays on opposite sides.
    const sides = { steady: [], flashing: alternating ? [-1] : [-1, 1], alternating: [1] }[rhythm];
    for (const s of sides) path(g, "rays", `M${s * 9.5} ${cy}h${s * 3.5}M${s * 9.2} ${cy - 3}l${s * 3} -2M${s * 9.2} ${cy + 3}l${s * 3} 2`);
  });
  return g;
}

/** Where signals crowd, those that restrict the most are drawn. @param {Signal} signal */
function rank({ aspect, kind }) {
  if (aspect === "red" || aspect === "dark") return 0;
  if (aspect && aspect !== "green") return 1;
  return kind === "distant" ? 3 : 2;
}

const byRank = signals.toSorted((a, b) => rank(a) - rank(b));

/**
 * Draws the row of signals, with a tick for each that has no room.
 * @param {Element} svg @param {import("./svg.js").Scale} scale @param {number} top
 * @returns {number[]} where the signals stand, if all had room
 */
export function drawSignals(svg, scale, top) {
  const ground = top + signalRowHeight - 17;
  const [heads, names] = [new Row(), new Row()];
  const drawn = [];
  const crowded = new Set();
  const ticks = path(svg, "mast crowded", "");
  for (const signal of byRank) {
    const x = scale.x(signal.positionM);
    if (x < scale.left || x > scale.right) continue;
    const reach = signal.lowHead || journey.lamps[signal.aspect ?? ""]?.some((lamp) => lamp.rhythm !== "steady") ? 13 : 9;
    if (!heads.take(x - reach, x + reach)) {
      crowded.add(`M${Math.round(x) + 0.5} ${ground}v-5`);
      continue;
    }
    drawn.push(x);
    drawSignal(svg, signal, x, ground);
    const name = shortened(signal.id, 14) + (signal.permissive ? " (P)" : "");
    const half = widthOf(name) / 2;
    const middle = Math.min(x, scale.right + 8 - half);
    if (names.take(middle - half - 3, middle + half + 3)) write(svg, "middle", middle, ground + 12, name);
  }
  ticks.setAttribute("d", [...crowded].join(""));
  path(svg, "axis", `M${scale.left} ${ground}H${scale.right}`);
  write(svg, "soft end", scale.left - 8, ground - 4, "Signals");
  return crowded.size === 0 ? drawn : [];
}

/** A signal in words. @param {Signal} signal */
export function describeSignal({ id, kind, aspect, passed, permissive, lowHead }) {
  if (kind === "obstacle") return `Buffer stop or standing vehicle ${id}`;
  const shown = aspect ? aspect + (lowHead ? " on a low head" : "") + (passed ? "" : ", received by infill") : "announced, not read";
  return `${kind === "main" ? "Main" : "Distant"} signal ${id}${permissive ? " (permissive)" : ""}: ${shown}`;
}
