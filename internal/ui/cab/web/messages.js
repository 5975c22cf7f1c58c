// Reads the public messages, in protobuf's JSON form. That form leaves out
// zeros, and a zero or unknown value is never permissive.

/** @import { Outlook, Restriction, Status, TrainEvent } from "./types.js" */

/**
 * Turns MODE_ON_SIGHT into "on-sight", and an absent or unknown value into "".
 * @param {unknown} value
 * @param {string} prefix
 */
export function shortName(value, prefix) {
  return typeof value === "string" ? value.slice(prefix.length).toLowerCase().replaceAll("_", "-") : "";
}

/** @param {unknown} value */
const codeName = (value) => shortName(value, "RSC_CODE_").replaceAll("-star", "*").toUpperCase();

/**
 * @param {any} message
 * @returns {Restriction}
 */
function readRestriction({ rule = "", fromM = -Infinity, kmh = 0, stop = false, releaseKmh = 0, origin = {} } = {}) {
  const { signal = "", aspect, code, positionM = 0 } = /** @type {any} */ (origin);
  return { rule, fromM, kmh, stop, releaseKmh, origin: { signal, aspect: shortName(aspect, "ASPECT_"), code: codeName(code), positionM } };
}

/**
 * @param {any} message
 * @returns {Status}
 */
export function readStatus({ session = "", ended = false, trainName = "", trainMaxKmh = 0, decision }) {
  const d = decision ?? {};
  const brake = shortName(d.brake, "BRAKE_");
  return {
    session, ended, trainName, trainMaxKmh,
    timeS: d.timeS ?? 0,
    positionM: d.positionM ?? 0,
    speedKmh: d.speedKmh ?? 0,
    mode: shortName(d.mode, "MODE_") || "unknown",
    brake: brake === "released" || brake === "held" ? brake : "emergency",
    tractionCut: Boolean(d.tractionCut),
    warning: Boolean(d.warning),
    rule: d.rule ?? "",
    canRearm: Boolean(d.canRearm),
    permittedKmh: d.speeds?.permittedKmh ?? 0,
    emergencyKmh: d.speeds?.emergencyKmh ?? 0,
    limit: d.limit && readRestriction(d.limit),
    target: d.target && readRestriction(d.target),
    releaseKmh: d.releaseKmh ?? 0,
    targetDistanceM: d.targetDistanceM ?? 0,
    scmt: Boolean(d.scmt),
    rsc: Boolean(d.rsc),
    exclusion: d.scmtExcluded ? "scmt" : d.rscExcluded ? "rsc" : "none",
    equipmentFault: Boolean(d.equipmentFault),
    code: codeName(d.code) || "AC",
    acknowledgeDue: Boolean(d.acknowledgeDue),
    preArmed: Boolean(d.preArmed),
    overrideArmed: Boolean(d.overrideArmed),
    approachLifted: Boolean(d.approachLifted),
    vigilanceDue: Boolean(d.vigilanceDue),
    needsTrain: Boolean(d.needsTrain),
  };
}

/**
 * @param {any} message
 * @param {number} receivedMs
 * @returns {TrainEvent}
 */
export function readEvent({ session = "", kind, rule = "", message = "", positionM = 0, speedKmh = 0, speeds, restriction }, receivedMs) {
  return {
    session, rule, message, positionM, speedKmh, receivedMs,
    permittedKmh: speeds?.permittedKmh ?? 0,
    kind: shortName(kind, "EVENT_KIND_") || "notice",
    // Nothing else in an event tells a missing balise from a dark signal.
    equipmentFault: message.startsWith("equipment fault:"),
    restriction: readRestriction(restriction),
  };
}

/**
 * @param {any} message
 * @returns {Outlook}
 */
export function readOutlook({ curve = [], train }) {
  return {
    train,
    curve: curve.map((/** @type {any} */ { positionM = 0, speeds }) => ({ positionM, permittedKmh: 0, warningKmh: 0, emergencyKmh: 0, ...speeds })),
  };
}
