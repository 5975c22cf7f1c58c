// The landscape in the windscreen, which only gives a sense of speed. The view
// is 400 high and centred on x = 0; sizes are those at the foot of the glass.

import { setAttributes, svg } from "./dom.js";

export const viewHeight = 400;
const horizon = 205;
const reach = 2200;
const halvingM = 55;

/**
 * How large a thing looks from a distance: 1 at the foot of the glass.
 * @param {number} distanceM
 */
export const perspective = (distanceM) => halvingM / (halvingM + distanceM);

/**
 * Where the ground is at a distance.
 * @param {number} distanceM
 */
export const groundY = (distanceM) => horizon + (viewHeight - horizon) * perspective(distanceM);

/** Italian trains keep to the left, so the other track is on the right. */
const tracks = [0, 330];
const halfGauge = 62;

/**
 * A repeatable number from 0 to 1, so that each tree keeps its place.
 * @param {number} n
 */
const scatter = (n) => Math.abs(Math.sin(n * 127.1) * 43758.5) % 1;

/**
 * @param {number} height
 * @param {number} phase
 * @param {string} fill
 */
function hills(height, phase, fill) {
  let d = `M${-reach} ${horizon + 1}`;
  for (let x = -reach; x <= reach; x += 12) {
    const ridge = 0.55 + 0.27 * Math.sin(x / 170 + phase) + 0.13 * Math.sin(x / 67 + 2 * phase) + 0.04 * Math.sin(x / 23 + phase);
    const valley = Math.min(1, 0.3 + Math.abs(x) / 520);
    d += `L${x} ${(horizon - height * ridge * valley).toFixed(1)}`;
  }
  return svg("path", { d: `${d}V${horizon + 1}Z`, fill });
}

/**
 * A band of ground that runs to the horizon.
 * @param {number} left
 * @param {number} right
 * @param {string} fill
 */
const band = (left, right, fill) => svg("path", { d: `M0 ${horizon}L${left} ${viewHeight}H${right}Z`, fill });

const shapes = {
  mast: "M-236 0V-400h8V0ZM-228-372L10-352v3L-228-368ZM-228-312L10-352v3L-228-308ZM-120-330L14-306v3L-120-327Z"
    + "M558 0V-400h8V0ZM558-372L320-352v3L558-368ZM558-312L320-352v3L558-308ZM450-330L316-306v3L450-327Z",
  cypress: "M-5 0V-22C-46-60-36-250 0-390C36-250 46-60 5-22V0Z",
  pine: "M-8 0L-4-190L-52-246C-190-236-180-310-96-322C-70-372 60-376 98-324C190-312 186-236 56-246L7-190L9 0ZM1-204L36-247H-32Z",
  olive: "M-7 0V-40C-110-34-104-130-48-138C-30-184 50-180 60-134C120-116 96-34 7-40V0Z",
};

/**
 * Makes a row of things a set distance apart, drawn from the farthest.
 * @param {SVGElement} parent
 * @param {number} count
 * @param {number} everyM
 * @param {(n: number) => {d: string, x: number, size: number}} thing the nth along the line
 * @param {string} colour
 */
function row(parent, count, everyM, thing, colour) {
  const slots = Array.from({ length: count }, (_, i) => {
    const haze = Math.round(62 * (1 - i / count) ** 2);
    return parent.appendChild(svg("path", { fill: `color-mix(in srgb, #7d7f8c ${haze}%, ${colour})` }));
  });
  return (/** @type {number} */ frontM) => {
    const nearest = Math.ceil((frontM - 38) / everyM);
    slots.forEach((slot, i) => {
      const n = nearest + count - 1 - i;
      const distanceM = n * everyM - frontM;
      const { d, x, size } = thing(n);
      const scale = perspective(distanceM);
      setAttributes(slot, { d, transform: `translate(${x * scale} ${groundY(distanceM)}) scale(${scale * size})` });
    });
  };
}

/** @param {number} n */
function tree(n) {
  const kind = scatter(n + 0.3);
  const d = kind < 0.42 ? shapes.cypress : kind < 0.66 ? shapes.pine : shapes.olive;
  return { d, x: (n % 2 ? -760 : 1050) * (1 + 3.2 * scatter(n) ** 2), size: 0.9 + 0.6 * scatter(n + 0.7) };
}

/** @param {number} frontM */
function sleeperPath(frontM) {
  const everyM = 2.4;
  let d = "";
  for (let distanceM = -(((frontM % everyM) + everyM) % everyM); distanceM < 170; distanceM += everyM) {
    const scale = perspective(distanceM);
    const y = groundY(distanceM);
    for (const x of tracks) {
      d += `M${((x - 92) * scale).toFixed(1)} ${y.toFixed(2)}h${(184 * scale).toFixed(1)}V${groundY(distanceM + 1).toFixed(2)}h${(-184 * scale).toFixed(1)}Z`;
    }
  }
  return d;
}

/**
 * Draws the landscape, and returns the function that moves it past the train.
 * @param {SVGElement} parent
 */
export function drawScenery(parent) {
  const sleepers = svg("path", { fill: "#a59d92", "fill-opacity": 0.42 });
  parent.append(
    svg("rect", { x: -reach, width: 2 * reach, height: horizon + 1, fill: "url(#sky)" }),
    svg("ellipse", { cx: 130, cy: horizon - 10, rx: 520, ry: 130, fill: "url(#sunset)" }),
    hills(135, 1, "#7a7597"), hills(88, 3.4, "#585f80"), hills(42, 5.2, "#424f5e"),
    svg("rect", { x: -reach, y: horizon, width: 2 * reach, height: viewHeight - horizon, fill: "url(#fields)" }),
    band(-2600, -1100, "#b39a4a22"), band(-9000, -4200, "#00000018"), band(1500, 3400, "#b39a4a22"), band(5200, 11000, "#00000018"),
    band(-215, 545, "#35362b"), band(-165, 495, "url(#ballast)"), sleepers);
  for (const x of tracks.flatMap((centre) => [centre - halfGauge, centre + halfGauge])) {
    parent.append(band(x - 7, x + 7, "#241c18"), band(x - 3, x + 3, "url(#steel)"));
  }
  const moveTrees = row(parent, 44, 17, tree, "#121f17");
  const moveMasts = row(parent, 12, 60, () => ({ d: shapes.mast, x: 0, size: 1 }), "#1b2128");
  const wires = tracks.map((x) => `M0 ${horizon}L${4 * (x + 10)} ${horizon - 4 * 110}M0 ${horizon}L${4 * x} ${horizon - 4 * 156}`);
  parent.append(svg("path", { d: wires.join(""), stroke: "#161c26", "stroke-opacity": 0.55 }));

  return (/** @type {number} */ frontM) => {
    sleepers.setAttribute("d", sleeperPath(frontM));
    moveTrees(frontM);
    moveMasts(frontM);
  };
}
