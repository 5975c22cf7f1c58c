// The next kilometres as a diagram: signals, boards, stations, coded track and gradient.

import { aspectShort } from "./aspects.js";
import { boardsOf, drawStationBoard } from "./boards.js";
import { changeDetector, find, svg } from "./dom.js";
import { settings } from "./settings.js";
import { drawSignal } from "./signals.js";

/** @import { Lineside } from "./types.js" */

const aheadM = 3000;
const height = 108;
const trackY = 62;
const frontX = 46;
const narrowest = 300;
/** The drawing slides, and is made again after this distance to keep its captions in view. */
const redrawM = 20;

const view = find("strip", SVGSVGElement);
const layer = svg("g");
const changed = changeDetector();
let width = 800;
/** @type {Lineside | undefined} */
let shown;

view.append(layer, svg("g", { transform: `translate(${frontX} ${trackY - 2})` },
  svg("path", { d: "M-46 0V-14H-13Q-4-14 0-3V0Z", fill: "#e9edf0", stroke: "#11161b" }),
  svg("path", { d: "M-46-3H0", stroke: "#12915c", "stroke-width": 2.5 }),
  svg("path", { d: "M-42-9.5H-6", stroke: "#1a222b", "stroke-width": 4, "stroke-dasharray": "7 2.5" })));

new ResizeObserver(() => {
  width = Math.max((height * view.clientWidth) / Math.max(view.clientHeight, 1), narrowest);
  view.setAttribute("viewBox", `0 0 ${width} ${height}`);
  if (shown) showStrip(shown);
}).observe(view);

/** @param {number} distanceM */
const xOf = (distanceM) => frontX + (distanceM * (width - frontX - 20)) / aheadM;

/** @typedef {(positionM: number) => number} Scale */

/**
 * @param {number} x
 * @param {number} scale
 * @param {SVGElement} art
 */
const standing = (x, scale, art) => svg("g", { transform: `translate(${x} ${trackY}) scale(${scale})` }, art);

/**
 * @param {Lineside} lineside
 * @param {Scale} x
 */
function track({ frontM, coded, slowdowns, trains }, x) {
  /** @type {(span: {fromM: number, toM: number}, look: string) => SVGElement} */
  const stretch = ({ fromM, toM }, look) =>
    svg("path", { d: `M${Math.max(x(fromM), -20)} ${trackY}H${Math.min(x(toM), width + 20)}`, class: look });
  const parts = [stretch({ fromM: -Infinity, toM: Infinity }, "track")];
  for (let km = Math.ceil(frontM / 1000); km * 1000 < frontM + aheadM + 100; km++) {
    parts.push(svg("path", { d: `M${x(km * 1000)} 0V${height}`, class: "grid" }),
      svg("text", { x: x(km * 1000) + 3, y: 88, class: "minor start" }, `km ${km}`));
  }
  for (const zone of coded) {
    parts.push(stretch(zone, "coded"), svg("text", { x: Math.max(x(zone.fromM), 8), y: 88, class: "minor start" }, "RSC"));
  }
  parts.push(...slowdowns.map((slowdown) => stretch(slowdown, "slowdown")));
  parts.push(...trains.map(({ fromM, toM }) =>
    svg("rect", { x: x(fromM), y: trackY - 14, width: x(toM) - x(fromM), height: 12, rx: 3, fill: "#8793a0" })));
  return parts;
}

/**
 * @param {Lineside} lineside
 * @param {Scale} x
 */
function gradients(lineside, x) {
  return lineside.gradients.flatMap(({ atM, permille }, i) => {
    const from = Math.max(x(atM), -20);
    const to = Math.min(x(lineside.gradients[i + 1]?.atM ?? Infinity), width + 20);
    if (to <= from) return [];
    const slope = Math.round(permille);
    const caption = `${slope > 0 ? "↗" : slope < 0 ? "↘" : "→"} ${Math.abs(slope)}‰`;
    const left = Math.max(from + 4, 8);
    return [
      svg("rect", { x: from, y: 92.5, width: to - from, height: 16, class: "slope" }),
      svg("text", { x: left, y: 104, class: "minor start" }, to - left > 36 ? caption : ""),
    ];
  });
}

/**
 * @param {Lineside} lineside
 * @param {Scale} x
 */
function furniture(lineside, x) {
  const parts = [
    ...lineside.stations.map(({ atM, name }) => standing(x(atM), 0.6, drawStationBoard(name, 6))),
    ...boardsOf(lineside).map(({ atM, draw }) => standing(x(atM), 0.62, draw(22))),
  ];
  for (const signal of lineside.signals) {
    const { art, height: tall } = drawSignal(signal, 34);
    parts.push(standing(x(signal.atM), Math.min(0.68, (trackY - 4) / tall), art));
    if (signal.kind === "obstacle") continue;
    parts.push(svg("text", { x: x(signal.atM), y: trackY + 14, class: "caption" },
      svg("tspan", { class: "minor" }, `${signal.id.slice(0, 10)} `), aspectShort(signal.aspect)));
  }
  return parts;
}

/** @param {Lineside} lineside */
export function showStrip(lineside) {
  shown = lineside;
  const originM = Math.floor(lineside.frontM / redrawM) * redrawM;
  if (changed({ ...lineside, frontM: originM }, width, settings.language)) {
    /** @type {Scale} */
    const x = (positionM) => xOf(positionM - originM);
    layer.replaceChildren(...gradients(lineside, x), ...track(lineside, x), ...furniture(lineside, x));
  }
  layer.setAttribute("transform", `translate(${frontX - xOf(lineside.frontM - originM)} 0)`);
}
