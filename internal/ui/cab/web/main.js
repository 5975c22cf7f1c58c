// Draws the whole cab from one view of the train, whenever a frame comes and as time passes.

import { showCurves } from "./curves.js";
import { showDial } from "./dial.js";
import { byId, setAttributes, setText } from "./dom.js";
import { showKeys } from "./keys.js";
import { showLamps } from "./lamps.js";
import { showLessons } from "./lessons.js";
import { showLever } from "./lever.js";
import { connect, currentView } from "./link.js";
import { showLog } from "./log.js";
import { showMessage } from "./message.js";
import { followTrain } from "./motion.js";
import { showNextSignal } from "./next-signal.js";
import { settings } from "./settings.js";
import { showStrip } from "./strip.js";
import { soundTones } from "./tones.js";
import { showToolbar } from "./toolbar.js";
import { showTrainData } from "./train-data.js";
import { showWindscreen } from "./windscreen.js";
import { chainage, say, translatePage } from "./words.js";

/** @import { View } from "./types.js" */

/** Signals flash about 60 times a minute. */
const halfBeatMs = 500;
const redrawMs = 250;
let redraw = 0;

/** @param {View} view */
function showLine(view) {
  const { lineside, simulator } = view;
  showNextSignal(lineside);
  const halt = simulator ? simulator.paused && say("tools.paused") : view.frozen && say("tools.frozen");
  setText(byId("place"), lineside ? [`km ${chainage(lineside.frontM)}`, halt].filter(Boolean).join(" · ") : "");
  if (!lineside) return;
  showWindscreen(lineside);
  followTrain(view);
  showStrip(lineside);
}

function draw() {
  const view = currentView();
  // Set first, so that the status expires on the page even if a drawing fails.
  clearTimeout(redraw);
  redraw = window.setTimeout(draw, Math.min(redrawMs, view.validMs ?? redrawMs));
  setAttributes(document.body, { "data-link": view.link });
  document.body.classList.toggle("instructed", settings.instructor);
  showMessage(view);
  showDial(view.status);
  showLamps(view.status);
  showKeys(view.status);
  showLever(view);
  showLine(view);
  showCurves(view);
  showLog(view.events);
  showToolbar(view);
  showLessons(view);
  showTrainData(view);
  soundTones(view);
}

translatePage();
draw();
setInterval(() => setAttributes(document.body, { "data-beat": document.body.dataset.beat === "off" ? "on" : "off" }), halfBeatMs);
// A tab that was asleep must not show its old state even for a moment.
document.addEventListener("visibilitychange", draw);
byId("tools-display").addEventListener("click", draw);
byId("welcome-language").addEventListener("click", draw);
void connect(draw);
