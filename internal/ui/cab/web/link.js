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
const latest = { sentMs: -Infinity, expiresMs: -Infinity, tickedMs: 0, trainId: train ?? "", broker: false, events: [] };

/** @type {View["link"]} */
let trouble = "connecting";

/**
 * The page's clock minus the server's, measured on the quickest frame of this connection.
 * It tells when any other frame was sent, so one that waited in a buffer is seen to be old.
 */
let offsetMs = Infinity;
let offsetAtMs = 0;

/** @param {any} frame */
function take(frame) {
  const nowMs = performance.now();
  const agedOffsetMs = frame.first ? Infinity : offsetMs + drift * (nowMs - offsetAtMs);
  [offsetMs, offsetAtMs] = [Math.min(agedOffsetMs, nowMs - frame.nowMs), nowMs];
  if (frame.first || frame.newRun) Object.assign(latest, { events: [], outlook: undefined });
  latest.sentMs = frame.nowMs + offsetMs;
  latest.expiresMs = latest.sentMs + (frame.validMs ?? 0);
  latest.trainId = frame.trainId;
  latest.broker = frame.broker;
  const status = frame.status && readStatus(frame.status);
  if (status?.timeS !== latest.status?.timeS) latest.tickedMs = nowMs;
  latest.status = status;
  latest.lineside = frame.lineside && { ...bareLine, ...frame.lineside };
  latest.simulator = frame.simulator;
  if (frame.outlook) latest.outlook = readOutlook(frame.outlook);
  if (frame.events) {
    const events = frame.events.map((/** @type {any} */ event) => readEvent(event, frame.first ? -Infinity : nowMs));
    latest.events = [...latest.events, ...events].slice(-maxEvents);
  }
  trouble = "lost";
}

/** When the newest frame left the server, on the page's clock. */
export const newestFrameMs = () => latest.sentMs;

/** @returns {View} */
export function currentView() {
  const { trainId, events, status, outlook, lineside, simulator } = latest;
  const nowMs = performance.now();
  if (nowMs - latest.sentMs > silenceMs) return { link: trouble, trainId, events };
  if (!latest.broker) return { link: "broker", trainId, events, simulator };
  if (status?.ended) return { link: "ended", trainId, events, simulator };
  if (!status || nowMs >= latest.expiresMs) return { link: nowMs - latest.sentMs > overdueMs ? "lost" : "silent", trainId, events, simulator };
  const [validMs, frozen] = [latest.expiresMs - nowMs, nowMs - latest.tickedMs > silenceMs];
  return { link: "live", trainId, events, validMs, frozen, status, outlook, lineside, simulator };
}

/** @type {Record<number, View["link"]>} */
const refusals = { 400: "unnamed", 401: "refused", 403: "refused", 503: "full" };

/**
 * Takes frames until the WebSocket closes or falls behind.
 * @param {URL} address
 * @param {() => void} onFrame
 * @returns {Promise<void>}
 */
function readFrames(address, onFrame) {
  return new Promise((resolve) => {
    const startedMs = performance.now();
    const socket = new WebSocket(address.href.replace(/^http/, "ws"));
    const watchdog = setInterval(() => {
      if (performance.now() - Math.max(startedMs, latest.sentMs) > giveUpMs) end();
    }, retryMs);
    function end() {
      clearInterval(watchdog);
      socket.onmessage = socket.onclose = null;
      socket.close();
      resolve();
    }
    socket.onclose = end;
    socket.onmessage = ({ data }) => {
      const frame = JSON.parse(data);
      // Every later frame is timed against the first, so that one must not have been held up.
      if (frame.first && performance.now() - startedMs > silenceMs) {
        end();
        return;
      }
      take(frame);
      onFrame();
    };
  });
}

/**
 * Follows the train over one connection, and returns why that ended.
 * @param {() => void} onFrame
 */
async function listen(onFrame) {
  const address = new URL(`frames${trainQuery}`, location.href);
  try {
    // A browser does not tell a page why a WebSocket was refused, so ask first.
    const response = await fetch(address, { method: "HEAD", signal: AbortSignal.timeout(giveUpMs) });
    if (!response.ok) return refusals[response.status] ?? "lost";
    await readFrames(address, onFrame);
  } catch {
    // However the connection broke, the remedy is the same.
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
    latest.sentMs = -Infinity;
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
