// The message window: the one thing that the driver most needs to know, and what to do about it.

import { byId, setAttributes, setText } from "./dom.js";
import { advise, explain, ruleSentence } from "./explain.js";
import { undeliveredMs } from "./link.js";
import { settings } from "./settings.js";
import { say } from "./words.js";

/** @import { Status, TrainEvent, View } from "./types.js" */

/**
 * @typedef {object} Message
 * @property {string} name which gives its title
 * @property {"quiet" | "notice" | "warning" | "emergency" | "lost"} tone
 * @property {string} [body] if not the dictionary's
 * @property {string} [action]
 */

const refusalShownMs = 5000;
const adviceM = 2000;

/**
 * Explains the intervention in force. Without the instructor it gives the rule,
 * but not the figures that real equipment keeps to itself.
 * @param {Status} status
 * @param {TrainEvent[]} events
 * @param {string} kind
 */
function reason(status, events, kind) {
  const event = events.findLast((e) => e.kind === kind || (e.kind === "rearmed" && kind === "emergency-brake"));
  if (event?.kind !== kind || event.session !== status.session) return ruleSentence(status.rule);
  return settings.instructor || event.equipmentFault ? explain(event) : ruleSentence(event.rule, event.restriction);
}

/**
 * @param {Status} status
 * @param {TrainEvent[]} events
 * @param {TrainEvent | undefined} refusal
 * @returns {Message | undefined}
 */
function alarm(status, events, refusal) {
  if (status.brake === "emergency") {
    const tripped = status.mode === "tripped";
    const wait = tripped ? "action.standstill" : "action.wait";
    const action = status.canRearm ? say("action.rearm") : `${refusal ? `${say("event.key-refused")}. ` : ""}${say(wait)}`;
    const name = status.equipmentFault ? "fault" : tripped ? "tripped" : "emergency";
    return { name, tone: "emergency", body: reason(status, events, "emergency-brake"), action };
  }
  if (status.acknowledgeDue) {
    return { name: "acknowledge", tone: "warning", body: say("message.acknowledge.body", { code: status.code }), action: say("action.acknowledge") };
  }
  if (status.vigilanceDue) return { name: "vigilance", tone: "warning", action: say("action.vigilance") };
  if (status.warning) return { name: "warning", tone: "warning", body: reason(status, events, "warning"), action: say("action.brake") };
  if (status.brake === "held") return { name: "held", tone: "warning", action: status.needsTrain ? say("action.train") : "" };
  return undefined;
}

/**
 * @param {Status} status
 * @returns {Message}
 */
function running(status) {
  if (status.overrideArmed) return { name: "override", tone: "notice" };
  if (["on-sight", "shunting", "isolated", "preparation"].includes(status.mode)) return { name: status.mode, tone: "notice" };
  const target = settings.instructor && status.targetDistanceM < adviceM ? status.target : undefined;
  // A cut-out has its lamp, so its message can give way to advice.
  if (status.exclusion !== "none" && !target) return { name: `${status.exclusion}-excluded`, tone: "notice" };
  if (status.approachLifted) return { name: "lifted", tone: "notice" };
  if (!settings.instructor) return { name: "running", tone: "quiet", body: "" };
  if (target) return { name: "running", tone: "quiet", body: advise(target, status.targetDistanceM) };
  const limit = status.limit ? `${say("advice.limit", { kmh: status.permittedKmh })} ${ruleSentence(status.limit.rule, status.limit)}` : "";
  return { name: "running", tone: "quiet", body: limit };
}

/**
 * @param {View} view
 * @returns {Message}
 */
function choose({ link, trainId, status, events, simulator }) {
  if (!status) return { name: link, tone: "lost", body: say(`message.${link}.body`, { train: trainId }) };
  const sinceMs = performance.now() - refusalShownMs;
  const lastKey = events.findLast(({ kind }) => ["key-refused", "key-accepted", "rearmed"].includes(kind));
  const refusal = lastKey?.kind === "key-refused" && lastKey.receivedMs > sinceMs ? lastKey : undefined;
  const urgent = alarm(status, events, refusal);
  if (simulator?.collided) return { name: "collided", tone: "emergency", action: say("action.finished") };
  /** @type {Message | undefined} */
  const offence = simulator?.passedWithoutOrder
    ? { name: "no-order", tone: "warning", body: say("message.no-order.body", { id: simulator.passedWithoutOrder }) }
    : undefined;
  if (simulator?.finished) return { ...(urgent ?? offence ?? { name: "finished", tone: "notice" }), action: say("action.finished") };
  if (urgent) return urgent;
  if (undeliveredMs > sinceMs) return { name: "undelivered", tone: "warning" };
  if (refusal) return { name: "key-refused", tone: "notice", body: explain(refusal) };
  return offence && status.mode === "on-sight" ? { ...offence, action: say("message.on-sight.body") } : running(status);
}

/** @param {View} view */
export function showMessage(view) {
  const { name, tone, body, action } = choose(view);
  setAttributes(byId("message"), { "data-tone": tone, "data-name": name });
  setText(byId("message-title"), say(`message.${name}`));
  setText(byId("message-body"), body ?? say(`message.${name}.body`));
  setText(byId("message-action"), action ?? "");
  byId("curtain").hidden = view.link === "live";
  setText(byId("curtain"), view.link === "live" ? "" : say(`message.${view.link}`));
}
