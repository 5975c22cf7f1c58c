// Draws the fixed boards beside the track. Each stands on the origin, with up as negative y.

import { svg } from "./dom.js";

/** @import { Lineside } from "./types.js" */

/** How far before a slowdown its warning board stands. */
const slowdownWarningM = 1000;

/**
 * @param {number} post
 * @param {...SVGElement} parts drawn round the top of the post
 */
function onPost(post, ...parts) {
  return svg("g", {}, svg("path", { d: `M0 0V${-post}`, class: "mast" }), svg("g", { transform: `translate(0 ${-post})` }, ...parts));
}

/**
 * @param {string} figure
 * @param {string} look
 * @param {number} y
 */
function figurePlate(figure, look, y) {
  return [
    svg("rect", { x: -17, y: y - 11, width: 34, height: 22, rx: 2, class: look }),
    svg("text", { y: y + 6.5, "font-size": 18, class: "on-light" }, figure),
  ];
}

/** @param {string} fill */
const disc = (fill) => svg("circle", { r: 13, fill, stroke: "#fff", "stroke-width": 2.5 });

/** @param {string} d */
const stripe = (d) => svg("path", { d, stroke: "#fff", "stroke-width": 5 });

/**
 * @typedef {object} Board
 * @property {number} atM
 * @property {(post: number) => SVGElement} draw
 */

/**
 * Lists the boards of line speeds and slowdowns. The start and end of a
 * slowdown differ in the slant of their stripe, as well as in colour.
 * @param {Lineside} lineside
 * @returns {Board[]}
 */
export function boardsOf(lineside) {
  /** @type {Board[]} */
  const boards = lineside.speeds.map(({ atM, kmh }) => ({
    atM, draw: (post) => onPost(post, ...figurePlate(String(Math.round(kmh)), "plate", 0)),
  }));
  for (const { fromM, toM, kmh, unmarked } of lineside.slowdowns) {
    if (unmarked) continue;
    const figure = () => (kmh ? figurePlate(String(Math.round(kmh)), "plate amber", -26) : []);
    boards.push(
      { atM: fromM - slowdownWarningM, draw: (post) => onPost(post, disc("#ffc21f"), ...figure()) },
      { atM: fromM, draw: (post) => onPost(post, disc("#e8a900"), stripe("M-9 9L9-9"), ...figure()) },
      { atM: toM, draw: (post) => onPost(post, disc("#12915c"), stripe("M-9-9L9 9")) });
  }
  return boards;
}

/**
 * The blue name board of an Italian station.
 * @param {string} name
 * @param {number} post
 */
export function drawStationBoard(name, post) {
  const shown = name.length > 22 ? `${name.slice(0, 21)}…` : name;
  const half = 9 + 4.2 * shown.length;
  return svg("g", {},
    svg("path", { d: `M${6 - half} 0V${-post}M${half - 6} 0V${-post}`, class: "mast" }),
    svg("rect", { x: -half, y: -post - 24, width: 2 * half, height: 24, rx: 2, class: "plate blue" }),
    svg("text", { y: -post - 6, "font-size": 17, class: "on-dark" }, shown));
}
