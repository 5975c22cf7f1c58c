// The instructor's figures, and the speeds that the train would meet ahead.

import { byId, changeDetector, find, setText, svg } from "./dom.js";
import { whole } from "./words.js";

/** @import { Outlook, View } from "./types.js" */

const aheadM = 2000;
const plot = { left: 26, right: 312, top: 16, bottom: 152 };

const grid = svg("g");
const drawing = svg("g");
const topChanged = changeDetector();
find("curves", SVGSVGElement).append(grid, drawing);
let topKmh = 160;

/** @param {number} distanceM */
const xOf = (distanceM) => plot.left + ((plot.right - plot.left) * Math.max(0, Math.min(distanceM, aheadM))) / aheadM;

/** @param {number} kmh */
const yOf = (kmh) => plot.bottom - ((plot.bottom - plot.top) * Math.min(kmh, topKmh)) / topKmh;

function drawGrid() {
  grid.replaceChildren();
  for (let kmh = 0; kmh <= topKmh; kmh += topKmh / 4) {
    grid.append(svg("path", { d: `M${plot.left} ${yOf(kmh)}H${plot.right}`, class: "grid" }),
      svg("text", { x: plot.left - 7, y: yOf(kmh) + 3.5, "text-anchor": "end" }, String(kmh)));
  }
  for (let distanceM = 0; distanceM <= aheadM; distanceM += 500) {
    const last = distanceM === aheadM;
    grid.append(svg("text", { x: xOf(distanceM), y: plot.bottom + 13, "text-anchor": last ? "end" : "middle" }, whole(distanceM) + (last ? " m" : "")));
  }
}

/**
 * @param {Outlook} outlook
 * @param {number} frontM
 */
function curves(outlook, frontM) {
  const points = outlook.curve.filter(({ positionM }) => positionM >= frontM && positionM <= frontM + aheadM);
  const last = points.at(-1);
  if (!last) return [];
  /** @param {"permittedKmh" | "warningKmh" | "emergencyKmh"} speed */
  const line = (speed) =>
    points.map((p, i) => `${i ? "" : `M${plot.left} ${yOf(p[speed])}`}L${xOf(p.positionM - frontM).toFixed(1)} ${yOf(p[speed]).toFixed(1)}`).join("");
  return [
    svg("path", { d: `${line("permittedKmh")}V${plot.bottom}H${plot.left}Z`, class: "room" }),
    svg("path", { d: line("emergencyKmh"), class: "curve emergency" }),
    svg("path", { d: line("warningKmh"), class: "curve warning" }),
    svg("path", { d: line("permittedKmh"), class: "curve permitted" }),
  ];
}

/** @param {View} view */
export function showCurves({ status, outlook, lineside }) {
  setText(byId("permitted"), status ? whole(Math.floor(status.permittedKmh + 1e-6)) : "–");
  setText(byId("target"), status?.target ? whole(status.target.kmh) : "–");
  setText(byId("distance"), status?.target ? whole(status.targetDistanceM) : "–");
  topKmh = Math.max(topKmh, 40 * Math.ceil(Math.max(status?.emergencyKmh ?? 0, status?.speedKmh ?? 0) / 40));
  if (topChanged(topKmh)) drawGrid();
  drawing.replaceChildren();
  if (!status) return;
  for (const { id, atM } of lineside?.signals ?? []) {
    const distanceM = atM - (lineside?.frontM ?? 0);
    if (distanceM < 0 || distanceM > aheadM) continue;
    drawing.append(svg("path", { d: `M${xOf(distanceM)} ${plot.top - 3}V${plot.bottom}`, class: "signal" }),
      svg("text", { x: xOf(distanceM), y: plot.top - 6, "text-anchor": "middle" }, id.slice(0, 10)));
  }
  drawing.append(...(outlook ? curves(outlook, status.positionM) : []),
    svg("path", { d: `M${plot.left} ${yOf(status.speedKmh)}H${plot.right}`, class: "speed" }),
    svg("circle", { cx: plot.left, cy: yOf(status.speedKmh), r: 4.5, class: "train" }));
}
