// The run on a map, coloured by the margin to the permitted speed. It is drawn
// from the geometry alone, with no background tiles, so that it needs no network.

import { covered, grouped, journey, limitedAt, marks, stations } from "./journey.js";
import { add, path, roundStep, shortened, widthOf, write } from "./svg.js";
import { drawSymbol } from "./chart.js";

/**
 * @import {Range} from "./journey.js"
 * @typedef {{positionM: number, eastM: number, northM: number}} Spot
 * @typedef {{point: (positionM: number) => void, pick: (positionM: number, markName?: string) => void}} MapListener
 */

/** The kinds of margin, the safest first. */
const marginKinds = [
  { style: "unlimited", name: "no limit known" },
  { style: "ample", name: "over 10 km/h under the permitted speed" },
  { style: "near", name: "within 10 km/h of it" },
  { style: "over", name: "over it" },
  { style: "braked", name: "over the emergency speed" },
];

/** The index of a sample's kind of margin. @param {number} i */
function marginAt(i) {
  if (!limitedAt(i)) return 0;
  const overKmh = journey.speedKmh[i] - journey.permittedKmh[i];
  if (journey.speedKmh[i] > journey.emergencyKmh[i]) return 4;
  return overKmh > 0.5 ? 3 : overKmh >= -10 ? 2 : 1;
}

/** The route in metres. One scale for east serves all of it, which is near enough for a drawing. @type {Spot[]} */
const spots = (journey.route?.points ?? []).map(([positionM, latitude, longitude], _, all) => {
  const metresPerDegree = 111_195;
  const [, middleLatitude, middleLongitude] = all[all.length >> 1];
  const east = ((longitude - middleLongitude + 540) % 360) - 180;
  return { positionM, eastM: east * metresPerDegree * Math.cos((middleLatitude * Math.PI) / 180), northM: latitude * metresPerDegree };
});

/** The index of the first spot beyond a position. @param {number} positionM */
function firstSpotBeyond(positionM) {
  let [low, high] = [0, spots.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spots[middle].positionM > positionM) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Where a position is. One beyond an end of the route is at that end. @param {number} positionM @returns {Spot} */
function spotAt(positionM) {
  const next = Math.min(Math.max(firstSpotBeyond(positionM), 1), spots.length - 1);
  const [a, b] = [spots[next - 1], spots[next]];
  const share = Math.min(Math.max((positionM - a.positionM) / (b.positionM - a.positionM), 0), 1);
  return { positionM, eastM: a.eastM + share * (b.eastM - a.eastM), northM: a.northM + share * (b.northM - a.northM) };
}

/** @param {Range} range */
function spotsIn({ fromM, toM }) {
  return [spotAt(fromM), ...spots.slice(firstSpotBeyond(fromM), firstSpotBeyond(toM)), spotAt(toM)];
}

/** The stretches run with each kind of margin. @type {Range[][]} */
const rangesByMargin = marginKinds.map(() => []);
if (spots.length) {
  journey.positionM.forEach((m, i) => {
    const [ranges, lastM] = [rangesByMargin[marginAt(i)], journey.positionM[i - 1] ?? m];
    if (i === 0 || marginAt(i) !== marginAt(i - 1)) ranges.push({ fromM: lastM, toM: lastM });
    const range = ranges[ranges.length - 1];
    [range.fromM, range.toM] = [Math.min(range.fromM, m), Math.max(range.toM, m)];
  });
}

/** The kinds of margin that this run has, for the legend. */
export const marginsDrawn = marginKinds.filter((_, kind) => rangesByMargin[kind].length > 0);

export class RouteMap {
  #element;
  #width = 0;
  /** @type {(spot: Spot) => [number, number]} */
  #pixel = () => [0, 0];
  /** @type {Element | undefined} The stretch that the chart shows. */
  #inView;
  /** @type {Element | undefined} */
  #cursor;
  /** @type {Element | undefined} */
  #caption;

  /** @param {HTMLElement} element @param {MapListener} listener */
  constructor(element, listener) {
    this.#element = element;
    element.addEventListener("pointermove", (event) => listener.point(this.#positionUnder(event)));
    element.addEventListener("click", (event) => {
      const mark = event.target instanceof Element ? event.target.closest("[data-mark]") : null;
      listener.pick(this.#positionUnder(event), mark?.getAttribute("data-mark") ?? undefined);
    });
  }

  /** Shades the stretch that the chart shows. The rest is drawn again only for a new width. @param {number} width @param {Range} range */
  draw(width, range) {
    if (width !== this.#width) this.#drawRoute(width);
    const all = range.fromM <= covered.fromM && range.toM >= covered.toM;
    this.#inView?.setAttribute("d", all ? "" : this.#trace(range));
  }

  /** @param {number} i */
  showSample(i) {
    const [x, y] = this.#pixel(spotAt(journey.positionM[i]));
    this.#cursor?.setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)})`);
    const permitted = limitedAt(i) ? `, permitted ${journey.permittedKmh[i].toFixed(0)}` : "";
    this.#caption?.replaceChildren(`${grouped(journey.positionM[i])} m: ${journey.speedKmh[i].toFixed(0)} km/h${permitted}`);
  }

  /** @param {Range} range */
  #trace(range) {
    return `M${spotsIn(range).map((spot) => this.#pixel(spot).map((n) => n.toFixed(1)).join(" ")).join("L")}`;
  }

  /** @param {number} width */
  #drawRoute(width) {
    const border = 40;
    const run = spotsIn(covered);
    const [easts, norths] = [run.map((s) => s.eastM), run.map((s) => s.northM)];
    const [westM, eastM, southM, northM] = [Math.min(...easts), Math.max(...easts), Math.min(...norths), Math.max(...norths)];
    const pixelM = Math.max((eastM - westM) / (width - 2 * border), (northM - southM) / 380, 0.2);
    const height = Math.round(Math.max((northM - southM) / pixelM, 100) + 2 * border);
    this.#width = width;
    this.#pixel = (s) => [width / 2 + (s.eastM - (westM + eastM) / 2) / pixelM, height / 2 - (s.northM - (southM + northM) / 2) / pixelM];

    const svg = add(null, "svg", { viewBox: `0 0 ${width} ${height}` });
    this.#inView = path(svg, "track in-view", "");
    path(svg, "track beyond", this.#trace({ fromM: spots[0].positionM, toM: spots[spots.length - 1].positionM }));
    marginKinds.forEach(({ style }, kind) => path(svg, `track ${style}`, rangesByMargin[kind].map((range) => this.#trace(range)).join("")));
    this.#drawPlaces(svg);

    const barM = roundStep(60 * pixelM);
    path(svg, "axis", `M12 ${height - 16}v4h${(barM / pixelM).toFixed(0)}v-4`);
    write(svg, "soft", 18 + barM / pixelM, height - 10, barM >= 1000 ? `${grouped(barM / 1000)} km` : `${barM} m`);
    write(svg, "soft end", width - 12, 20, "↑ North");
    this.#caption = write(svg, "halo caption", 12, 20, "");
    this.#cursor = add(svg, "circle", { class: "cursor-dot", r: 4.5, "pointer-events": "none" });
    this.#element.replaceChildren(svg);
  }

  /** Draws the ends, the stations and the marks, and names those that have room. @param {Element} svg */
  #drawPlaces(svg) {
    /** @type {{left: number, right: number, y: number}[]} */
    const taken = [];
    /** @param {Element} parent @param {string} style @param {number} positionM @param {string} name */
    const label = (parent, style, positionM, name) => {
      const [x, y] = this.#pixel(spotAt(positionM));
      const length = widthOf(name);
      // A name goes beside the track: above and to the right, unless the track or the edge is there.
      const [ahead, behind] = [spotAt(positionM + 300), spotAt(positionM - 300)];
      const rising = (ahead.eastM - behind.eastM) * (ahead.northM - behind.northM) > 0;
      const places = [[x + 9, y + (rising ? 16 : -8)], [x - 9 - length, y + (rising ? -8 : 16)]];
      const free = places.find(([left, top]) => {
        return left > 0 && left + length < this.#width && !taken.some((t) => left < t.right && left + length > t.left && Math.abs(top - t.y) < 12);
      });
      if (!free) return;
      taken.push({ left: free[0], right: free[0] + length, y: free[1] });
      write(parent, `${style} halo`, free[0], free[1], name);
    };
    const [towns, symbols] = [add(svg, "g", {}), add(svg, "g", {})];
    for (const mark of marks.filter((m) => m.kind !== "data_fault")) {
      const g = add(null, "g", { "data-mark": mark.name });
      symbols.prepend(g); // The gravest come first, and so end on top.
      drawSymbol(g, mark.kind, ...this.#pixel(spotAt(mark.positionM)));
      if (mark.kind !== "near_miss") label(g, mark.kind === "stop" ? "soft" : "mark-name", mark.positionM, mark.name);
    }
    for (const { name, positionM } of stations.filter((s) => s.positionM > covered.fromM - 400 && s.positionM < covered.toM + 400)) {
      const [cx, cy] = this.#pixel(spotAt(positionM));
      add(towns, "circle", { class: "town", cx, cy, r: 4 });
      label(towns, "station", positionM, shortened(name, 28));
    }
    label(towns, "soft", journey.positionM[0], "start");
    label(towns, "soft", journey.positionM[journey.positionM.length - 1], "end");
  }

  /** The position of the run that is nearest to the pointer. @param {MouseEvent} event */
  #positionUnder({ clientX, clientY }) {
    const frame = this.#element.getBoundingClientRect();
    const [x, y] = [((clientX - frame.left) * this.#width) / frame.width, ((clientY - frame.top) * this.#width) / frame.width];
    const run = spotsIn(covered);
    let [bestM, least] = [covered.fromM, Infinity];
    for (let i = 1; i < run.length; i++) {
      const [[ax, ay], [bx, by]] = [this.#pixel(run[i - 1]), this.#pixel(run[i])];
      const share = Math.min(Math.max(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0, 0), 1);
      const away = Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
      if (away < least) [bestM, least] = [run[i - 1].positionM + share * (run[i].positionM - run[i - 1].positionM), away];
    }
    return bestM;
  }
}
