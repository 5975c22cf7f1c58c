// The help's charts of aspects and codes. keys.js and lever.js add their own lines to it.

import { aspectMeaning, aspectName, aspectsOf } from "./aspects.js";
import { byId, find, html, svg } from "./dom.js";
import { codeNames } from "./lamps.js";
import { drawSignal } from "./signals.js";
import { say } from "./words.js";

/** @param {string} aspect */
function aspectRow(aspect) {
  const { art } = drawSignal({ id: "", atM: 0, kind: "main", aspect }, 0);
  return html("li", {}, svg("svg", { "viewBox": "-20 -64 40 62", "aria-hidden": "true" }, art),
    html("p", {}, html("b", {}, aspectName(aspect)), " ", aspectMeaning(aspect)));
}

/** Opens the help, in the language of the moment. */
export function openHelp() {
  // Red over green stands for all the aspects with red on top.
  const aspects = aspectsOf("main").filter((aspect) => !aspect.startsWith("red-") || aspect === "red-green");
  byId("help-aspects").replaceChildren(...aspects.map(aspectRow));
  byId("help-codes").replaceChildren(...codeNames.flatMap((code) => [html("dt", {}, code), html("dd", {}, say(`code.${code}.help`))]));
  const help = find("help", HTMLDialogElement);
  help.showModal();
  help.scrollTop = 0;
  return help;
}
