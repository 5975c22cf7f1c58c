// A close look at the next signal, with its aspect in words. In a simulation it can be set by hand.

import { aspectMeaning, aspectName, aspectsOf } from "./aspects.js";
import { byId, changeDetector, find, html, setText } from "./dom.js";
import { send } from "./link.js";
import { settings } from "./settings.js";
import { drawSignal, signalSightM } from "./signals.js";
import { say } from "./words.js";

/** @import { Lineside, Signal } from "./types.js" */

const lamps = find("next-lamps", SVGSVGElement);
const choice = find("set-signal", HTMLSelectElement);
const lookChanged = changeDetector();
const signalChanged = changeDetector();
let shownId = "";

choice.addEventListener("change", async () => {
  await send("simulator", { signal: { id: shownId, aspect: choice.value } });
  // Whatever came of it, the list must show the signal as it is and not as it was asked to be.
  lookChanged();
});

/** @param {Signal} signal */
function meaning(signal) {
  if (signal.kind === "obstacle") return say("meaning.red");
  // A dark distant warns of stop, and a low head reduces speed as a red lamp above it would.
  if (signal.kind === "distant" && signal.aspect === "dark") return aspectMeaning("yellow");
  const proceeds = !["", "dark"].includes(signal.aspect) && !signal.aspect.startsWith("red");
  return aspectMeaning(signal.head === "low" && proceeds ? `red-${signal.aspect}` : signal.aspect);
}

/** @param {Signal} signal */
function describe(signal) {
  const { art, height } = drawSignal(signal, 22);
  const box = Math.max(height, 62);
  lamps.setAttribute("viewBox", `${signal.semaphore ? -42 : -26} ${-box - 2} ${signal.semaphore ? 68 : 52} ${box + 2}`);
  lamps.replaceChildren(art);
  setText(byId("next-aspect"), signal.kind === "obstacle" ? say("signal.obstacle") : aspectName(signal.aspect));
  setText(byId("next-meaning"), meaning(signal));
  if (signalChanged(signal.id, signal.kind, settings.language)) {
    choice.replaceChildren(html("option", { value: "choose", disabled: "" }, say("signal.choose")),
      html("option", { value: "" }, say("signal.automatic")),
      ...aspectsOf(signal.kind).map((aspect) => html("option", { value: aspect }, aspectName(aspect))));
  }
  choice.value = signal.byHand ? signal.aspect : "choose";
  choice.hidden = signal.kind === "obstacle";
  shownId = signal.id;
}

/** @param {Lineside | undefined} lineside */
export function showNextSignal(lineside) {
  const signal = lineside?.signals.find(({ atM }) => atM > lineside.frontM && (settings.instructor || atM < lineside.frontM + signalSightM));
  byId("next-signal").hidden = !signal;
  if (!lineside || !signal) return;
  setText(byId("next-name"), say(`signal.${signal.starting ? "starting" : signal.kind}.ahead`, { id: signal.id, distance: signal.atM - lineside.frontM }));
  if (lookChanged(signal, settings.language)) describe(signal);
}
