// The row of RSC code lamps, the state lamps and the mode window.

import { byId, html, setText } from "./dom.js";
import { say } from "./words.js";

/** @import { Status } from "./types.js" */

/**
 * Adds a lamp to a row, and returns the function that lights it from a status.
 * @param {string} row
 * @param {string} name
 * @param {string} colour
 * @param {(status: Status) => boolean} isLit
 * @param {...Node} legend
 */
function lamp(row, name, colour, isLit, ...legend) {
  const spoken = html("span", { class: "unseen" });
  const element = byId(row).appendChild(html("li", { class: `lamp ${colour}`, "data-lamp": name }, ...legend, spoken));
  return (/** @type {Status | undefined} */ status) => {
    const lit = status !== undefined && isLit(status);
    element.classList.toggle("lit", lit);
    setText(spoken, say(lit ? "lamp.on" : "lamp.off"));
  };
}

/**
 * @param {string} code
 * @param {string} colour
 */
const codeLamp = (code, colour) =>
  lamp("codes", code, colour, (status) => status.rsc && status.code === code,
    html("b", {}, code), html("small", { "data-text": `code.${code}` }));

/**
 * @param {string} name
 * @param {string} colour
 * @param {(status: Status) => boolean} isLit
 */
const stateLamp = (name, colour, isLit) => lamp("lamps", name, colour, isLit, html("span", { "data-text": `lamp.${name}` }));

/**
 * The lamp of SCMT or RSC, which is also the sign that it is cut out.
 * @param {"scmt" | "rsc"} system
 */
function systemLamp(system) {
  const sign = html("small", { "data-text": "lamp.excluded" });
  const light = lamp("lamps", system, "blue", (status) => status[system] && status.exclusion !== system, html("b", {}, system.toUpperCase()), sign);
  return (/** @type {Status | undefined} */ status) => {
    light(status);
    sign.hidden = status?.exclusion !== system;
    sign.parentElement?.classList.toggle("excluded", !sign.hidden);
  };
}

export const codeNames = ["AC", "75", "120", "120*", "120**", "180", "180*", "270", "270*", "270**"];

const lamps = [
  ...codeNames.map((code) => codeLamp(code, code.startsWith("270") ? "green" : /^(75|120)/.test(code) ? "yellow" : "white")),
  systemLamp("scmt"), systemLamp("rsc"),
  stateLamp("lifted", "green", (status) => status.approachLifted),
  stateLamp("warning", "yellow", (status) => status.warning),
  stateLamp("cut", "yellow", (status) => status.tractionCut),
  stateLamp("brake", "red", (status) => status.brake !== "released"),
];

/** @param {Status | undefined} status */
export function showLamps(status) {
  for (const show of lamps) show(status);
  setText(byId("mode"), status ? say(`mode.${status.mode}`) : "– –");
}
