// Warning tones. Each alarm has its own rhythm, so the ear can tell them apart.

import { settings } from "./settings.js";

/** @import { View } from "./types.js" */

/**
 * Pitches in hertz, one a step and over again; 0 is a rest. An alarm that asks
 * nothing of the driver at once ends after so many steps.
 * @type {Record<string, {pitches: number[], steps: number}>}
 */
const alarms = {
  acknowledge: { pitches: [1175, 0], steps: Infinity },
  warning: { pitches: [880, 880, 880, 0], steps: Infinity },
  emergency: { pitches: [660, 660, 440, 440], steps: 24 },
  lost: { pitches: [330, 330, 0, 262, 262, 262], steps: 6 },
};
const stepS = 0.125;

/** @type {AudioContext | undefined} */
let audio;
let sounding = "";
let step = 0;
let wasLive = false;

// Browsers allow sound only once the viewer has touched the page.
for (const gesture of ["click", "keydown"]) {
  document.addEventListener(gesture, () => void (audio ??= new AudioContext()).resume());
}

setInterval(() => {
  const alarm = alarms[sounding];
  if (!alarm || step >= alarm.steps) return;
  const frequency = alarm.pitches[step++ % alarm.pitches.length];
  if (!frequency || !settings.sound || audio?.state !== "running") return;
  const tone = new OscillatorNode(audio, { type: "triangle", frequency });
  const volume = new GainNode(audio, { gain: 0.15 });
  volume.gain.setTargetAtTime(0, audio.currentTime + stepS - 0.02, 0.005);
  tone.connect(volume).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + stepS);
}, 1000 * stepS);

/** @param {View} view */
function alarmOf({ status, simulator }) {
  if (!status) return wasLive ? "lost" : "";
  if (status.brake === "emergency") return "emergency";
  if (simulator?.paused) return "";
  if (status.acknowledgeDue || status.vigilanceDue) return "acknowledge";
  return status.warning ? "warning" : "";
}

/** @param {View} view */
export function soundTones(view) {
  const alarm = alarmOf(view);
  wasLive ||= view.status !== undefined;
  if (alarm !== sounding) step = 0;
  sounding = alarm;
}
