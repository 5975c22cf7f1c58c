// The link to the server: frames in, commands out. It judges what is still
// fresh, and connects again by itself.

import { readEvent, readOutlook, readStatus } from "./messages.js";

/** @import { Lineside, Outlook, Simulator, Status, TrainEvent, View } from "./types.js" */

/** The server sends a frame at least four times a second. */
const overdueMs = 600;
const silenceMs = 1500;
const giveUpMs = 5000;
const retryMs = 500;
const maxEvents = 200;
/** How fast the page's clock may gain on the server's. */
const drift = 0.001;

const bareLine = { signals: [], speeds: [], gradients: [], slowdowns: [], coded: [], stations: [], trains: [] };
const train = new URLSearchParams(location.search).get("train");

/** The query that names this page's train to the server. */
export const trainQuery = train ? `?${new URLSearchParams({ train })}` : "";

/**
 * What the frames have said. Times are on the page's clock.
 * @type {{sentMs: number, expiresMs: number, tickedMs: number, trainId: string, broker: boolean, events: TrainEvent[],
 *   status?: Status, outlook?: Outlook, lineside?: Lineside, simulator?: Simulator}}
 */
const heard = { sentMs: -Infinity, expiresMs: -Infinity, tickedMs: 0, trainId: train ?? "", broker: false, events: [] };

/** @type {View["link"]} */
let trouble = "connecting";

/**
 * The page's clock less the server's, from the quickest frame on this
 * connection. A frame that waited in a buffer is thereby known to be old.
 */
let offsetMs = Infinity;
let offsetAtMs = 0;

/** @param {any} frame */
function take(frame) {
  const nowMs = performance.now();
  const crept = frame.first ? Infinity : offsetMs + drift * (nowMs - offsetAtMs);
  [offsetMs, offsetAtMs] = [Math.min(crept, nowMs - frame.nowMs), nowMs];
  if (frame.first || frame.newTrip) Object.assign(heard, { events: [], outlook: undefined });
  heard.sentMs = frame.nowMs + offsetMs;
  heard.expiresMs = heard.sentMs + (frame.validMs ?? 0);
  heard.trainId = frame.trainId;
  heard.broker = frame.broker;
  const status = frame.status && readStatus(frame.status);
  if (status?.timeS !== heard.status?.timeS) heard.tickedMs = nowMs;
  heard.status = status;
  heard.lineside = frame.lineside && { ...bareLine, ...frame.lineside };
  heard.simulator = frame.simulator;
  if (frame.outlook) heard.outlook = readOutlook(frame.outlook);
  if (frame.events) {
    const events = frame.events.map((/** @type {any} */ event) => readEvent(event, frame.first ? -Infinity : nowMs));
    heard.events = [...heard.events, ...events].slice(-maxEvents);
  }
  trouble = "lost";
}

/** When the newest frame left the server, on the page's clock. */
export const newestFrameMs = () => heard.sentMs;

/** @returns {View} */
export function currentView() {
  const { trainId, events, status, outlook, lineside, simulator } = heard;
  const nowMs = performance.now();
  if (nowMs - heard.sentMs > silenceMs) return { link: trouble, trainId, events };
  if (!heard.broker) return { link: "broker", trainId, events, simulator };
  if (status?.ended) return { link: "ended", trainId, events, simulator };
  if (!status || nowMs >= heard.expiresMs) return { link: nowMs - heard.sentMs > overdueMs ? "lost" : "silent", trainId, events, simulator };
  const [validMs, frozen] = [heard.expiresMs - nowMs, nowMs - heard.tickedMs > silenceMs];
  return { link: "live", trainId, events, validMs, frozen, status, outlook, lineside, simulator };
}

/** @type {Record<number, View["link"]>} */
const refusals = { 400: "unnamed", 401: "refused", 403: "refused", 503: "full" };

/**
 * Reads frames, one a line, until the connection ends or falls behind.
 * @param {() => void} onFrame
 */
async function listen(onFrame) {
  const abort = new AbortController();
  const startedMs = performance.now();
  const watchdog = setInterval(() => {
    if (performance.now() - Math.max(startedMs, heard.sentMs) > giveUpMs) abort.abort();
  }, retryMs);
  try {
    const response = await fetch(`frames${trainQuery}`, { signal: abort.signal });
    if (!response.ok || !response.body) return refusals[response.status] ?? "lost";
    // Every later frame is timed against the first, so that one must not have been held up.
    if (performance.now() - startedMs > silenceMs) return "lost";
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) take(JSON.parse(line));
      onFrame();
    }
  } catch {
    // However the connection broke, the remedy is the same.
  } finally {
    clearInterval(watchdog);
    abort.abort();
  }
  return "lost";
}

/**
 * Keeps the link up for as long as the page is open.
 * @param {() => void} onChange
 */
export async function connect(onChange) {
  while (trouble !== "unnamed") {
    trouble = await listen(onChange);
    heard.sentMs = -Infinity;
    onChange();
    await new Promise((resolve) => setTimeout(resolve, retryMs));
  }
}

/** When a command last failed to reach the server or the train. */
export let undeliveredMs = -Infinity;

let queue = Promise.resolve("");

/**
 * Sends a command after those before it, and returns why it failed, or "". It
 * carries the time at which it was given, so that one held up by an outage is
 * refused, and it is never sent again.
 * @param {"driver" | "train" | "simulator"} path
 * @param {object} command
 */
export function send(path, command) {
  const signal = AbortSignal.timeout(giveUpMs);
  const headers = { "Content-Type": "application/json", "Given-At-Ms": String(Math.round(performance.now() - offsetMs)) };
  queue = queue.then(async () => {
    try {
      const response = await fetch(path + trainQuery, { method: "POST", headers, body: JSON.stringify(command), signal });
      if (response.ok) return String((await response.json()).refusal ?? "");
      undeliveredMs = performance.now();
      return await response.text();
    } catch (error) {
      undeliveredMs = performance.now();
      return String(error);
    }
  });
  return queue;
}
