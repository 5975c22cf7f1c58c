// The tool bar.

import { byId, find, html, setAttributes, setText } from "./dom.js";
import { openHelp } from "./help.js";
import { send, trainQuery } from "./link.js";
import { choose, settings } from "./settings.js";
import { onKey } from "./shortcuts.js";
import { say, translatePage } from "./words.js";

/** @import { Simulator, View } from "./types.js" */

const rates = [1, 2, 4, 8];
const trainChoice = find("train-choice", HTMLDialogElement);
const pauseOnAlarm = find("pause-on-alarm", HTMLInputElement);

/** @type {Simulator | undefined} */
let simulator;
let askedForTrain = false;

function switchLanguage() {
  choose({ language: settings.language === "it" ? "en" : "it" });
  translatePage();
}

/** The train waits while its driver reads. */
function pauseForHelp() {
  const help = openHelp();
  if (!simulator || simulator.paused) return;
  void send("simulator", { paused: true });
  help.addEventListener("close", () => send("simulator", { paused: false }), { once: true });
}

/** @type {Record<string, () => unknown>} */
const actions = {
  "pause": () => send("simulator", { paused: !simulator?.paused }),
  "rate": () => send("simulator", { rate: rates.find((rate) => rate > (simulator?.rate ?? 1)) ?? 1 }),
  "automatic": () => send("simulator", { automatic: !simulator?.automatic }),
  "restart": () => send("simulator", { restart: true }),
  "pause-on-alarm": () => send("simulator", { pauseOnAlarm: pauseOnAlarm.checked }),
  "show-instructor": () => choose({ instructor: !settings.instructor }),
  "sound": () => choose({ sound: !settings.sound }),
  "language": switchLanguage,
  "welcome-language": switchLanguage,
  "open-help": pauseForHelp,
  "report": () => simulator && send("simulator", { paused: true }),
  "train-name": () => trainChoice.showModal(),
};
for (const [id, act] of Object.entries(actions)) byId(id).addEventListener("click", act);

for (const button of document.querySelectorAll("button")) {
  const key = button.dataset.shortcut;
  if (!key) continue;
  button.append(html("kbd", {}, key));
  button.setAttribute("aria-keyshortcuts", key);
  onKey(key, () => button.offsetParent && button.click());
}
onKey("?", () => byId("open-help").click());
find("report", HTMLAnchorElement).search = trainQuery;

/** @param {Simulator} now */
function showSimulator(now) {
  simulator = now;
  document.body.classList.add("simulator");
  setText(byId("pause").children[0], say(now.paused ? "tools.resume" : "tools.pause"));
  setText(byId("rate").children[0], `×${now.rate}`);
  setAttributes(byId("automatic"), { "aria-pressed": String(now.automatic) });
  pauseOnAlarm.checked = now.pauseOnAlarm;
  find("train-name", HTMLButtonElement).disabled = true;
}

/** @param {View} view */
export function showToolbar(view) {
  if (view.simulator) showSimulator(view.simulator);
  const names = [simulator ? "" : view.trainId, view.status?.trainName];
  setText(byId("train-name"), names.filter(Boolean).join(" · ") || (simulator ? "" : say("train.choose")));
  setAttributes(byId("show-instructor"), { "aria-pressed": String(settings.instructor) });
  setAttributes(byId("sound"), { "aria-pressed": String(settings.sound) });
  if (view.link === "unnamed" && !askedForTrain) {
    askedForTrain = true;
    trainChoice.showModal();
  }
}
