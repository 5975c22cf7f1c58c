// The view from the driver's seat.

import { boardsOf, drawStationBoard } from "./boards.js";
import { changeDetector, find, setAttributes, svg } from "./dom.js";
import { drawScenery, groundY, perspective, viewHeight } from "./scenery.js";
import { settings } from "./settings.js";
import { drawSignal, signalSightM } from "./signals.js";

/** @import { Lineside } from "./types.js" */

const sightM = 1600;
const behindM = 8;

const view = find("windscreen", SVGSVGElement);
const moveScenery = drawScenery(view);
const layer = view.appendChild(svg("g"));
const changed = changeDetector();

/** @type {{atM: number, x: number, size: number, art: SVGElement, seenFromM?: number}[]} */
let things = [];
let drawnAtM = NaN;

new ResizeObserver(() => {
  const width = (viewHeight * view.clientWidth) / Math.max(view.clientHeight, 1);
  view.setAttribute("viewBox", `${-0.45 * width} 0 ${width} ${viewHeight}`);
}).observe(view);

/** The tail of a train ahead. */
function drawTail() {
  const lamps = [-19, 19].flatMap((cx) => [
    svg("circle", { cx, cy: -24, r: 11, fill: "url(#glow-red)" }),
    svg("circle", { cx, cy: -24, r: 3.5, class: "lens red" }),
  ]);
  return svg("g", {},
    svg("path", { d: "M-30-8V-68Q-30-84 0-84T30-68V-8H24V0H-24V-8Z", fill: "#59646d", stroke: "#111" }),
    svg("rect", { x: -21, y: -68, width: 42, height: 22, rx: 3, fill: "#10161c" }),
    ...lamps);
}

/** @param {string} name */
function drawStation(name) {
  const windows = [8, 40, 72, 104].map((x) => `M${x}-4v-20a7 7 0 0 1 14 0v20ZM${x + 1}-44v-16h12v16Z`);
  return svg("g", {},
    svg("path", { d: "M-4 0V-70H130V0Z", fill: "#b9824f" }),
    svg("path", { d: "M-12-70L18-90H108L138-70Z", fill: "#6e3526" }),
    svg("path", { d: windows.join(""), fill: "#ffdf9b" }),
    svg("path", { d: "M-44 0v-5H140v5Z", fill: "#8d8a84" }),
    svg("g", { transform: "translate(-8 -5) scale(.7)" }, drawStationBoard(name, 44)));
}

/** @param {Lineside} lineside */
function rebuild(lineside) {
  things = [
    ...lineside.stations.map(({ atM, name }) => ({ atM, x: 560, size: 2.6, art: drawStation(name) })),
    ...boardsOf(lineside).map(({ atM, draw }) => ({ atM, x: -235, size: 2.1, art: draw(46) })),
    ...lineside.trains.map(({ fromM }) => ({ atM: fromM, x: 0, size: 2.8, art: drawTail() })),
    ...lineside.signals.map((signal) => ({
      atM: signal.atM, x: signal.kind === "obstacle" ? 0 : -175, size: 3.1, art: drawSignal(signal, 66).art,
      seenFromM: settings.instructor ? sightM : signalSightM,
    })),
  ].sort((a, b) => b.atM - a.atM);
  layer.replaceChildren(...things.map(({ art }) => art));
  drawnAtM = NaN;
}

/** @param {Lineside} lineside */
export function showWindscreen(lineside) {
  if (changed({ ...lineside, frontM: 0 }, settings.instructor)) rebuild(lineside);
}

/** @param {number} frontM */
export function moveWindscreen(frontM) {
  if (frontM === drawnAtM) return;
  drawnAtM = frontM;
  moveScenery(frontM);
  for (const { atM, x, size, art, seenFromM = sightM } of things) {
    const distanceM = atM - frontM;
    const inSight = distanceM > -behindM && distanceM < seenFromM;
    setAttributes(art, { display: inSight ? "inline" : "none" });
    if (!inSight) continue;
    // Larger than life when far off, as a lamp is to the eye.
    const scale = perspective(distanceM) ** 0.64;
    art.setAttribute("transform", `translate(${x * scale} ${groundY(distanceM)}) scale(${size * scale})`);
  }
}
