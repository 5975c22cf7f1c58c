// The combined power and brake controller of a simulated train, and its reverser.

import { byId, find, html, setAttributes, setText } from "./dom.js";
import { newestFrameMs, send } from "./link.js";
import { onKey } from "./shortcuts.js";
import { say } from "./words.js";

/** @import { View } from "./types.js" */

const lever = find("lever", HTMLInputElement);
const power = find("more-power", HTMLButtonElement);
const brake = find("more-brake", HTMLButtonElement);
const reverser = find("reverser", HTMLButtonElement);
const lastNotch = Number(lever.max);
const notches = Array.from({ length: 2 * lastNotch + 1 }, (_, i) => ({ notch: lastNotch - i, label: html("li") }));
byId("notches").append(...notches.map(({ label }) => label));

/**
 * The notch last chosen here, until the simulator shows that it has it. Without
 * this, a view already on its way would pull the lever back between two key presses.
 * @type {{notch: number, untilMs: number} | undefined}
 */
let chosen;
let simulated = false;

/** @param {number} wanted */
function move(wanted) {
  if (!simulated) return;
  const notch = Math.max(-lastNotch, Math.min(lastNotch, wanted));
  const choice = { notch, untilMs: Infinity };
  chosen = choice;
  lever.valueAsNumber = notch;
  void send("simulator", { lever: notch / lastNotch }).then(() => (choice.untilMs = performance.now() + 500));
}

const up = () => move(lever.valueAsNumber + 1);
const down = () => move(lever.valueAsNumber - 1);
lever.addEventListener("input", () => move(lever.valueAsNumber));
power.addEventListener("click", up);
brake.addEventListener("click", down);
reverser.addEventListener("click", () => send("simulator", { reverse: reverser.ariaPressed !== "true" }));
for (const key of ["ArrowUp", "W"]) onKey(key, up, true);
for (const key of ["ArrowDown", "S"]) onKey(key, down, true);
onKey("0", () => move(0));
byId("help-keys").append(
  html("dt", { class: "simulated", "data-text": "lever" }),
  html("dd", { class: "simulated" }, html("kbd", {}, "↑"), " ", html("kbd", {}, "↓")),
  html("dd", { class: "simulated", "data-text": "lever.help" }),
  html("dt", { class: "simulated", "data-text": "reverser" }),
  html("dd", { class: "simulated" }, html("kbd", {}, "B")),
  html("dd", { class: "simulated", "data-text": "reverser.help" }));

/** @param {number} notch */
const notchName = (notch) => (notch === 0 ? "0" : say(notch > 0 ? "lever.power.notch" : "lever.brake.notch", { notch: Math.abs(notch) }));

/** @param {View} view */
export function showLever({ simulator, status }) {
  reverser.disabled = !simulator || simulator.finished || status?.speedKmh !== 0;
  if (simulator) reverser.ariaPressed = String(simulator.reverse);
  setText(reverser.children[0], say(reverser.ariaPressed === "true" ? "reverser.reverse" : "reverser.forward"));
  simulated ||= simulator !== undefined;
  if (chosen && newestFrameMs() > chosen.untilMs) chosen = undefined;
  const set = chosen?.notch ?? (simulator ? Math.round(simulator.lever * lastNotch) : lever.valueAsNumber);
  if (lever.valueAsNumber !== set) lever.valueAsNumber = set;
  setAttributes(lever, { "aria-valuetext": set === 0 ? say("lever.coast") : `${say(set > 0 ? "lever.power" : "lever.brake")} ${Math.abs(set)}` });
  for (const { notch, label } of notches) {
    setText(label, notchName(notch));
    label.classList.toggle("set", notch === set);
  }
  byId("effort-traction").style.setProperty("--share", String(simulator?.traction ?? 0));
  byId("effort-brake").style.setProperty("--share", String(simulator?.brake ?? 0));
}
