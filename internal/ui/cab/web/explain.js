// Puts events into words from their rule and numbers, in either language. The
// supervisor's own remark is English, and is shown but gives no figure.

import { aspectName } from "./aspects.js";
import { settings } from "./settings.js";
import { canSay, chainage, say } from "./words.js";

/** @import { Restriction, TrainEvent } from "./types.js" */

const interventions = ["emergency-brake", "cause", "warning"];

/**
 * Puts a rule in a sentence. Where a rule has several causes, the aspect that brought it chooses the sentence.
 * @param {string} rule
 * @param {Restriction} [restriction]
 */
export function ruleSentence(rule, restriction) {
  const aspect = restriction?.origin.aspect ?? "";
  let key = `rule.${rule}`;
  if (rule === "confirmed-speed" && restriction && !aspect.startsWith("red-")) {
    // A speed is also confirmed by a low head, and falls to the lowest when a stop annuls its announcement.
    key = restriction.origin.positionM < restriction.fromM - 1 ? "rule.confirmed-speed.annulled" : "rule.bracket-signal";
  }
  return canSay(key) ? say(key) : "";
}

/**
 * Says how the train stood against the restriction.
 * @param {TrainEvent} event
 */
function figures({ rule, speedKmh: speed, permittedKmh, positionM, restriction }) {
  if (!restriction.rule) return "";
  const { kmh, stop, releaseKmh, fromM, origin } = restriction;
  const distance = fromM - positionM;
  const signal = origin.signal && say("why.signal", { id: origin.signal });
  if (stop && releaseKmh === 0 && distance < 1) return say(origin.signal ? "why.passed" : "why.overran", { speed, id: origin.signal });
  if (stop && (distance < 1 || rule === "release-speed")) return say("why.release", { speed, kmh: releaseKmh, signal });
  if (stop) return say("why.stop", { speed, distance, signal });
  // A limit that is not ahead, and yet allows more than its own speed, is one that a reversing train has still to reach.
  if (distance < 1 && permittedKmh > kmh + 1) return say("why.behind", { speed, kmh });
  return say(distance >= 1 ? "why.target" : "why.ceiling", { speed, kmh, distance, signal });
}

/**
 * Says what told the train of the restriction, and where, unless that was just here.
 * @param {TrainEvent} event
 */
function source(event) {
  const { aspect, code, positionM } = event.restriction.origin;
  if (event.restriction.stop && event.restriction.fromM === positionM) return "";
  const place = chainage(positionM);
  if (code) return say("why.code", { code, place });
  return aspect ? say("why.aspect", { aspect: aspectName(aspect), place }) : "";
}

/**
 * Returns the supervisor's remark as a sentence, if the page is in its language.
 * @param {TrainEvent} event
 */
function remark({ message }) {
  if (settings.language === "it" || !message) return "";
  return /^[a-z]/.test(message) ? `${message.charAt(0).toUpperCase()}${message.slice(1)}.` : `${message}.`;
}

/**
 * Returns the sentences that explain an event.
 * @param {TrainEvent} event
 */
export function explain(event) {
  const { kind, rule, message } = event;
  if (event.equipmentFault) return remark(event) || say("why.fault", { id: event.restriction.origin.signal });
  const why = interventions.includes(kind) ? figures(event) : "";
  if (why) return [why, ruleSentence(rule, event.restriction), kind === "warning" ? "" : source(event)].join(" ").trim();
  // With no figures to give, the remark is more exact than the rule's sentence.
  // What was wrong with an input is for a programmer, and only the remark says it.
  return remark(event) || ((kind !== "rejected" || rule === "signal-repeated") && ruleSentence(rule)) || message;
}

/**
 * Returns an event's entry in the log.
 * @param {TrainEvent} event
 */
export function logEntry(event) {
  const { kind, rule, restriction: { origin } } = event;
  const label = say(`event.${kind}`);
  const detail = rule ? explain(event) : "";
  if (kind === "signal" && event.equipmentFault) return { heading: `${label} ${origin.signal}`.trim() + `: ${say("event.no-balise")}.`, detail: "" };
  if (kind === "signal") return { heading: `${label} ${origin.signal}`.trim() + `: ${aspectName(origin.aspect || "dark")}.`, detail };
  if (kind === "code") return { heading: `${label} ${origin.code || "AC"}.`, detail };
  if (kind === "rearmed") return { heading: `${label}.`, detail: "" };
  if (interventions.includes(kind)) return { heading: label, detail: explain(event) };
  // A remark says for itself what kind of thing happened.
  return { heading: remark(event) && kind !== "rejected" ? "" : `${label}.`, detail: explain(event) };
}

/**
 * Says what the driver must do next, for a train that is within its limits.
 * @param {Restriction} target
 * @param {number} distance
 */
export function advise(target, distance) {
  const { stop, kmh, rule, origin } = target;
  const signal = origin.signal && say("why.signal", { id: origin.signal });
  return `${say(stop ? "advice.stop" : "advice.slow", { kmh, distance: 10 * Math.round(distance / 10), signal })} ${ruleSentence(rule, target)}`;
}
