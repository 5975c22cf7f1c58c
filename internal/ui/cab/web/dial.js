// The speed dial (tachimetro). The limits on its rim belong to the instructor's view, but the
// sign for a low release speed is on a real desk too.

import { find, setAttributes, setText, svg } from "./dom.js";
import { say } from "./words.js";

/** @import { Status } from "./types.js" */

const sweepDegrees = 264;
const rimRadius = 96;
/** The usual release speed has no sign. */
const usualReleaseKmh = 30;

const dial = find("dial", SVGSVGElement);
const scale = svg("g");
const permitted = svg("path", { class: "permitted-arc" });
const excess = svg("path", { class: "excess-arc" });
const permittedMark = svg("path", { d: "M0-87L-5.5-99H5.5Z", fill: "var(--green)", stroke: "#000" });
const targetMark = svg("path", { d: "M0-89L-5-95.5L0-102L5-95.5Z", fill: "#000", stroke: "#fff", "stroke-width": 1.8 });
const limits = svg("g", { class: "instructed-only" }, permitted, excess, targetMark, permittedMark);
const figure = svg("text", { id: "speed", y: 76.5, "font-size": 29, "font-weight": 600 });
const needle = svg("path", { id: "needle", d: "M-3.6 20L-3-8L-.9-87H.9L3-8L3.6 20Z", fill: "#ff8a1e" });
const releaseFigure = svg("text", { y: -26.5, "font-size": 18, "font-weight": 700 });
const releaseSign = svg("g", { id: "release-sign" }, svg("circle", { cy: -33, r: 13.5 }), releaseFigure);
let fullKmh = 0;

dial.append(
  svg("circle", { r: 110, fill: "url(#bezel)" }),
  svg("circle", { r: 104, fill: "#000" }),
  svg("circle", { r: 102, fill: "url(#face)" }),
  scale, limits, releaseSign,
  svg("text", { y: 42, "font-size": 10, opacity: 0.7, "letter-spacing": 1 }, "km/h"),
  svg("rect", { x: -28, y: 50, width: 56, height: 32, rx: 4, fill: "#000", stroke: "#39424a" }),
  figure, needle,
  svg("circle", { r: 11, fill: "#15181b", stroke: "#59626a", "stroke-width": 1.5 }),
  svg("path", { d: "M-96-28A100 100 0 0 1 80-60Q-10-62-96-28Z", fill: "#fff", opacity: 0.04 }));

/** @param {number} kmh */
const degrees = (kmh) => sweepDegrees * (Math.min(kmh / fullKmh, 1.02) - 0.5);

/**
 * @param {number} kmh
 * @param {number} radius
 */
function point(kmh, radius) {
  const angle = (degrees(kmh) * Math.PI) / 180;
  return { x: radius * Math.sin(angle), y: -radius * Math.cos(angle) };
}

/**
 * @param {number} fromKmh
 * @param {number} toKmh
 */
function arc(fromKmh, toKmh) {
  if (toKmh <= fromKmh) return "";
  const [from, to] = [point(fromKmh, rimRadius), point(toKmh, rimRadius)];
  const long = degrees(toKmh) - degrees(fromKmh) > 180 ? 1 : 0;
  return `M${from.x} ${from.y}A${rimRadius} ${rimRadius} 0 ${long} 1 ${to.x} ${to.y}`;
}

function engrave() {
  const numberEvery = fullKmh / 8;
  scale.replaceChildren();
  for (let tick = 0; tick <= 32; tick++) {
    const kmh = (tick * numberEvery) / 4;
    const [length, width] = tick % 4 === 0 ? [13, 2.4] : tick % 2 === 0 ? [9, 1.5] : [5, 1];
    scale.append(svg("path", { d: `M0-91v${length}`, class: "tick", "stroke-width": width, transform: `rotate(${degrees(kmh)})` }));
    if (tick % 4 !== 0) continue;
    const { x, y } = point(kmh, 63);
    scale.append(svg("text", { x, y: y + 5.5, "font-size": 16, "font-weight": 500 }, String(kmh)));
  }
}

/** @param {Status | undefined} status */
export function showDial(status) {
  const topKmh = Math.max(status?.trainMaxKmh ?? 0, status?.permittedKmh ?? 0, status?.speedKmh ?? 0);
  // The scale only grows, so that it does not change under the driver's eye.
  const wantedKmh = Math.max(fullKmh, 160, 80 * Math.ceil(topKmh / 80));
  if (wantedKmh !== fullKmh) {
    fullKmh = wantedKmh;
    engrave();
  }
  setText(figure, status ? String(Math.round(status.speedKmh)) : "– –");
  const kmh = status?.releaseKmh ?? 0;
  const lowRelease = kmh > 0 && kmh < usualReleaseKmh;
  setAttributes(releaseSign, { display: lowRelease ? "inline" : "none" });
  setText(releaseFigure, String(Math.floor(kmh)));
  const spoken = status ? say("desk.speed", { speed: status.speedKmh }) : say("desk.speed.unknown");
  setAttributes(dial, { "aria-label": lowRelease ? `${spoken}. ${say("desk.release", { kmh })}` : spoken });
  for (const part of [needle, limits]) setAttributes(part, { display: status ? "inline" : "none" });
  if (!status) return;
  needle.style.transform = `rotate(${degrees(status.speedKmh)}deg)`;
  setAttributes(permitted, { d: arc(0, status.permittedKmh) });
  setAttributes(excess, { d: arc(status.permittedKmh, status.speedKmh) });
  setAttributes(permittedMark, { transform: `rotate(${degrees(status.permittedKmh)})` });
  setAttributes(targetMark, { transform: `rotate(${degrees(status.target?.kmh ?? 0)})`, display: status.target ? "inline" : "none" });
}
