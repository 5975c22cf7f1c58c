// The instructor's log, newest first.

import { byId, html } from "./dom.js";
import { logEntry } from "./explain.js";
import { settings } from "./settings.js";
import { chainage } from "./words.js";

/** @import { TrainEvent } from "./types.js" */

/** @type {Map<TrainEvent, HTMLElement>} */
const entries = new Map();
let language = "";

/** @param {TrainEvent} event */
function entry(event) {
  const { heading, detail } = logEntry(event);
  const text = html("p", { title: event.message }, html("b", {}, heading), " ", detail);
  if (event.rule && detail) text.append(" ", html("code", {}, event.rule));
  return html("li", { "data-kind": event.kind, "data-rule": event.rule }, html("span", {}, chainage(event.positionM)), text);
}

/** @param {TrainEvent[]} events */
export function showLog(events) {
  const kept = new Set(language === settings.language ? events : []);
  language = settings.language;
  for (const [event, element] of entries) {
    if (kept.has(event)) continue;
    element.remove();
    entries.delete(event);
  }
  for (const event of events) {
    // The desk shows the mode, and the report lists its changes.
    if (entries.has(event) || event.kind === "mode") continue;
    const element = entry(event);
    entries.set(event, element);
    byId("log").prepend(element);
  }
}
