// The dialogs before and after a run: the briefing with the course, and a lesson's verdict.

import { byId, changeDetector, find, html, setAttributes, setText } from "./dom.js";
import { explain } from "./explain.js";
import { send } from "./link.js";
import { settings } from "./settings.js";
import { chainage, say } from "./words.js";

/** @import { Check, Simulator, Syllabus, TrainEvent, Verdict, View, Words } from "./types.js" */

const maxInterventions = 3;
const welcome = find("welcome", HTMLDialogElement);
const debrief = find("debrief", HTMLDialogElement);
const briefingChanged = changeDetector();
const verdictChanged = changeDetector();

/** @type {Simulator | undefined} */
let shown;
/** Each dialog opens once for a run, so that it stays closed once it has been read. */
let [greeted, debriefed] = [false, false];
/** The ids of the lessons passed since the page was opened. */
const passed = new Set();

/** @param {Words} words */
const inLanguage = ({ en, it }) => (settings.language === "it" ? it || en : en || it);

/** @param {Syllabus} syllabus */
const titleOf = ({ chosen, title }) => (chosen ? say(`lesson.${chosen}`) : title);

/** @param {Syllabus} syllabus */
const nextOf = ({ chosen, course = [] }) => (chosen ? course[course.indexOf(chosen) + 1] : undefined);

welcome.addEventListener("close", () => shown?.waiting && send("simulator", { paused: false }));
byId("lesson-again").addEventListener("click", () => send("simulator", { restart: true }));
byId("lesson-next").addEventListener("click", () => shown && send("simulator", { lesson: nextOf(shown.syllabus) ?? "" }));
byId("lesson-close").addEventListener("click", () => debrief.close());

/** @param {Simulator} simulator */
function writeBriefing({ syllabus, builtIn }) {
  const briefing = inLanguage(syllabus.briefing);
  setText(byId("welcome-title"), (briefing && titleOf(syllabus)) || say("welcome.title"));
  setText(byId("welcome-lesson"), builtIn ? say("welcome.lesson") : briefing);
  byId("course").hidden = !syllabus.course;
  byId("course-list").replaceChildren(...["", ...(syllabus.course ?? [])].map((id, i) => {
    const name = id ? `${i}. ${say(`lesson.${id}`)}${passed.has(id) ? " ✓" : ""}` : say("lesson.free");
    const button = html("button", { "type": "button", "data-lesson": id, "aria-pressed": String(id === syllabus.chosen) }, name);
    button.addEventListener("click", () => send("simulator", { lesson: id }));
    return button;
  }));
  // The button that was just pressed is gone, and Enter should start the run.
  byId("start").focus();
}

/** @param {Check} check */
function checkWords({ met, wanted, found, kind, name, count, fromM, toM, kmh, foundKmh }) {
  if (!kind) return `${wanted}: ${found}.`;
  const values = { name, count, kmh: String(kmh), from: chainage(fromM), to: chainage(toM), found: Math.ceil(foundKmh) };
  const asked = say(`check.${kind}`, values);
  if (kind.startsWith("speed")) return `${asked} ${say(foundKmh > 0 ? "found.speed" : "found.nothing", values)}`;
  return met ? asked : `${asked} ${say(`found.${kind}`, values)}`;
}

/**
 * @param {boolean} met
 * @param {string} words
 */
const checkLine = (met, words) =>
  html("li", { "data-met": String(met) }, html("b", { "role": "img", "aria-label": say(met ? "check.met" : "check.unmet") }, met ? "✓" : "✗"), words);

/**
 * @param {Simulator} simulator
 * @param {Verdict} verdict
 * @param {TrainEvent[]} interventions
 */
function writeDebrief({ syllabus, passedWithoutOrder, collided }, verdict, interventions) {
  const result = !verdict.passed ? "failed" : verdict.assisted ? "assisted" : "passed";
  if (result === "passed") passed.add(syllabus.chosen);
  setAttributes(debrief, { "data-result": result });
  setText(byId("debrief-title"), [titleOf(syllabus), say(`lesson.${result}`)].filter(Boolean).join(": "));
  byId("checks").replaceChildren(
    ...(passedWithoutOrder ? [checkLine(false, say("message.no-order.body", { id: passedWithoutOrder }))] : []),
    ...(collided ? [checkLine(false, say("message.collided.body"))] : []),
    ...(verdict.checks ?? []).map((check) => checkLine(check.met, checkWords(check))));
  byId("interventions").replaceChildren(...interventions.map((event) =>
    html("li", {}, html("b", {}, `${say(`event.${event.kind}`)}, km ${chainage(event.positionM)}.`), " ", explain(event))));
  setText(byId("advice"), { failed: inLanguage(syllabus.debrief), assisted: say("lesson.assisted.body"), passed: "" }[result]);
  byId("lesson-next").hidden = !syllabus.chosen;
  setText(byId("lesson-next"), say(nextOf(syllabus) ? "lesson.next" : "lesson.free"));
  const suggested = result === "passed" && syllabus.chosen ? "lesson-next" : "lesson-again";
  for (const id of ["lesson-again", "lesson-next"]) byId(id).classList.toggle("primary", id === suggested);
}

/** @param {View} view */
export function showLessons({ simulator, events }) {
  if (!simulator) return;
  shown = simulator;
  const { waiting, verdict, syllabus } = simulator;
  if (!verdict && debrief.open) debrief.close();
  if (waiting && !greeted) welcome.showModal();
  if (!waiting && welcome.open) welcome.close();
  if (briefingChanged(waiting && syllabus, settings.language) && waiting) writeBriefing(simulator);

  // A brake tells more than the warnings that led to it.
  const brakes = events.filter(({ kind }) => kind === "emergency-brake");
  const interventions = (brakes.length > 0 ? brakes : events.filter(({ kind }) => kind === "warning")).slice(0, maxInterventions);
  if (verdictChanged(verdict, interventions.length, settings.language) && verdict) writeDebrief(simulator, verdict, interventions);
  if (verdict && !debriefed) debrief.showModal();
  [greeted, debriefed] = [waiting, Boolean(verdict)];
}
