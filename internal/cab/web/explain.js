// Puts events into words from their rule and numbers, in either language. The
// supervisor's own remark is English, and is shown but never parsed.

import { aspectName } from "./aspects.js";
import { settings } from "./settings.js";
import { canSay, chainage, say } from "./words.js";

/** @import { Restriction, TrainEvent } from "./types.js" */

const interventions = ["emergency-brake", "cause", "warning"];

/** @param {string} rule */
export const ruleSentence = (rule) => (canSay(`rule.${rule}`) ? say(`rule.${rule}`) : "");

/**
 * Says how the train stood against the restriction.
 * @param {TrainEvent} event
 */
function figures({ rule, speedKmh: speed, positionM, restriction }) {
  if (!restriction.rule) return "";
  const { kmh, stop, releaseKmh, fromM, origin } = restriction;
  const distance = fromM - positionM;
  const signal = origin.signal && say("why.signal", { id: origin.signal });
  if (stop && releaseKmh > 0 && (distance < 1 || rule === "release-speed")) return say("why.release", { speed, kmh: releaseKmh, signal });
  if (stop) return say("why.stop", { speed, distance: Math.max(distance, 0), signal });
  return say(distance >= 1 ? "why.target" : "why.ceiling", { speed, kmh, distance, signal });
}

/**
 * Says what told the train of the restriction, and where.
 * @param {Restriction} restriction
 */
function source({ origin: { aspect, code, positionM } }) {
  const place = chainage(positionM);
  if (code) return say("why.code", { code, place });
  return aspect ? say("why.aspect", { aspect: aspectName(aspect), place }) : "";
}

/** @param {TrainEvent} event */
function italianRemark({ kind, rule, message, restriction: { origin } }) {
  if (kind === "signal") return [origin.signal && `${origin.signal}:`, `${aspectName(origin.aspect || "dark")}.`, ruleSentence(rule)];
  if (kind === "code") return [`${origin.code || "AC"}.`];
  if (kind === "passed-at-stop") return [origin.signal && `${origin.signal}.`, ruleSentence(rule)];
  if (kind === "rearmed") return [];
  // What was wrong with an input is for a programmer, and only the remark says it.
  return kind === "rejected" ? [message] : [ruleSentence(rule) || message];
}

/**
 * Returns the sentences that explain an event.
 * @param {TrainEvent} event
 */
export function explain(event) {
  const english = settings.language !== "it";
  let sentences = english ? [event.message] : italianRemark(event);
  if (interventions.includes(event.kind)) {
    const why = figures(event);
    // With no figures to give, the supervisor's remark is more exact than the rule's sentence.
    if (!why && english && event.message) return `${event.message.charAt(0).toUpperCase()}${event.message.slice(1)}.`;
    sentences = [why, ruleSentence(event.rule), why && event.kind !== "warning" ? source(event.restriction) : ""];
  }
  return sentences.filter(Boolean).join(" ");
}

/**
 * Says what the driver must do next, for a train that is within its limits.
 * @param {Restriction} target
 * @param {number} distance
 */
export function advise({ stop, kmh, rule, origin }, distance) {
  const signal = origin.signal && say("why.signal", { id: origin.signal });
  return `${say(stop ? "advice.stop" : "advice.slow", { kmh, distance: 10 * Math.round(distance / 10), signal })} ${ruleSentence(rule)}`;
}
