// The run's data, as chart.go writes it, and the questions asked of it.

/**
 * @typedef {{colour: string, rhythm: "steady" | "flashing" | "alternating"}} Lamp
 * @typedef {{id: string, positionM: number, kind: "main" | "distant" | "obstacle", aspect?: string,
 *   passed?: boolean, permissive?: boolean, lowHead?: boolean}} Signal
 * @typedef {{name: string, kind: string, text: string, positionM: number, timeS: number, speedKmh: number,
 *   fromM: number, toM: number, brakeByM?: number, curve?: [number, number][]}} Mark
 * @typedef {"rule" | "mode" | "command" | "braking" | "code" | "gradient"} BandName
 * @typedef {BandName | "points" | "slowdown"} SpanName
 * @typedef {{fromM: number, toM: number}} Range
 * @typedef {{lowKmh: number, highKmh: number}} Speeds
 * @typedef {Range & {value: string}} Span
 * @typedef {object} Data
 * @property {number[]} positionM
 * @property {number[]} timeS
 * @property {number[]} speedKmh
 * @property {number[]} permittedKmh
 * @property {number[]} warningKmh
 * @property {number[]} emergencyKmh
 * @property {number[]} [clockS] the time of day, in seconds since midnight
 * @property {number} noLimitKmh the permitted speed where no limit is known
 * @property {{kind: "points" | "slowdown", fromM: number, toM: number, kmh?: number}[]} [stretches]
 * @property {{points: [positionM: number, latitude: number, longitude: number][]}} [route]
 * @property {Record<BandName, {i: number, v: string}[]>} bands
 * @property {Signal[]} [signals]
 * @property {{name: string, positionM: number}[]} [stations]
 * @property {Mark[]} [marks]
 * @property {Record<string, Lamp[]>} lamps
 * @property {string[]} codes
 */

/** @type {Data} */
export const journey = JSON.parse(document.getElementById("journey")?.textContent ?? "");
export const signals = journey.signals ?? [];
export const stations = journey.stations ?? [];
/** The findings, the gravest kind first, and then the stops. */
export const marks = journey.marks ?? [];
export const findings = marks.filter((mark) => mark.kind !== "stop");

/** Whether a limit is known at a sample. @param {number} sample */
export function limitedAt(sample) {
  return journey.permittedKmh[sample] < journey.noLimitKmh;
}
export const hasLimits = journey.permittedKmh.some((_, i) => limitedAt(i));

/** The shortest stretch that a chart shows. */
export const leastSpanM = 40;

/** The whole run, with the signal that the train stopped short of, if it is near. */
export const covered = (() => {
  const run = rangeOf(journey.positionM);
  const next = signals.find((s) => s.kind !== "distant" && s.positionM > run.toM);
  if (next && next.positionM - run.toM < Math.max(400, (run.toM - run.fromM) / 4)) run.toM = next.positionM;
  return run;
})();
export const whole = padded(covered, 0.015, 200);

/** @param {number[]} positions @returns {Range} */
function rangeOf(positions) {
  const range = { fromM: positions[0] ?? 0, toM: positions[0] ?? 0 };
  for (const m of positions) {
    range.fromM = Math.min(range.fromM, m);
    range.toM = Math.max(range.toM, m);
  }
  return range;
}

/**
 * Widens a range by a share at each end, and to a least length.
 * @param {Range} range @param {number} share @param {number} leastM @returns {Range}
 */
export function padded({ fromM, toM }, share, leastM) {
  const padM = Math.max((toM - fromM) * share, (leastM - (toM - fromM)) / 2);
  return { fromM: fromM - padM, toM: toM + padM };
}

/** The stretch that shows a finding with its cause and its target. @param {Mark} mark @returns {Range} */
export function surroundings(mark) {
  const { fromM, toM } = padded(mark, 0.22, 700);
  return { fromM: Math.min(mark.fromM, Math.max(fromM, whole.fromM)), toM };
}

/** @type {Map<BandName, Span[]>} */
const spansByBand = new Map();

/** The stretches over which a band has a value. @param {SpanName} name @returns {Span[]} */
export function spansOf(name) {
  if (name === "points" || name === "slowdown") {
    return (journey.stretches ?? []).filter((s) => s.kind === name).map((s) => ({ ...s, value: String(s.kmh ?? "") }));
  }
  const changes = journey.bands[name];
  const spans =
    spansByBand.get(name) ??
    changes
      .map(({ i, v }, n) => ({ ...rangeOf(journey.positionM.slice(i, (changes[n + 1]?.i ?? Infinity) + 1)), value: v }))
      .filter((span) => span.value !== "");
  spansByBand.set(name, spans);
  return spans;
}

/** A band's value at a sample. @param {BandName} name @param {number} sample */
export function bandAt(name, sample) {
  return journey.bands[name].findLast((change) => change.i <= sample)?.v ?? "";
}

/**
 * The sample nearest to a position. Within slackM of it the fastest wins, so that
 * pointing at a peak reads the peak, however many samples share its pixel.
 * @param {number} positionM @param {number} slackM
 */
export function sampleNear(positionM, slackM) {
  let best = 0;
  let bestM = Infinity;
  journey.positionM.forEach((m, i) => {
    const awayM = Math.max(Math.abs(m - positionM), slackM);
    if (awayM < bestM || (awayM === bestM && journey.speedKmh[i] > journey.speedKmh[best])) [best, bestM] = [i, awayM];
  });
  return best;
}

/** The sample at which a finding was made. @param {Mark} mark */
export function sampleOf(mark) {
  const i = journey.timeS.findIndex((timeS) => timeS >= mark.timeS);
  return i < 0 ? journey.timeS.length - 1 : i;
}

/**
 * The speeds that a drawing of a range must take in.
 * @param {Range} range @param {number} roomKmh how far from the run the curves are followed
 * @returns {Speeds}
 */
export function speedsIn({ fromM, toM }, roomKmh) {
  let [slowest, fastest, permitted, emergency] = [Infinity, 0, Infinity, 0];
  journey.positionM.forEach((m, i) => {
    if ((journey.positionM[i + 1] ?? m) < fromM || (journey.positionM[i - 1] ?? m) > toM) return;
    slowest = Math.min(slowest, journey.speedKmh[i]);
    fastest = Math.max(fastest, journey.speedKmh[i]);
    if (!limitedAt(i)) return;
    permitted = Math.min(permitted, journey.permittedKmh[i]);
    emergency = Math.max(emergency, journey.emergencyKmh[i]);
  });
  const highKmh = Math.max(fastest, Math.min(emergency, fastest + roomKmh), 20);
  return { lowKmh: Math.max(0, Math.min(slowest - 10, permitted - 10, highKmh - 30)), highKmh };
}

/** The speeds of the main chart, which stay the same as it zooms. @type {Speeds} */
export const allSpeeds = { lowKmh: 0, highKmh: speedsIn(whole, 120).highKmh };

/** Writes a whole number with spaces between its thousands. @param {number} value */
export function grouped(value) {
  return String(Math.round(value) || 0).replace(/\B(?=(\d{3})+$)/g, " ");
}

/** @param {number} seconds */
export function clock(seconds) {
  const s = Math.round(seconds);
  const two = (/** @type {number} */ n) => String(Math.floor(n) % 60).padStart(2, "0");
  return s < 3600 ? `${Math.floor(s / 60)}:${two(s)}` : `${Math.floor(s / 3600)}:${two(s / 60)}:${two(s)}`;
}

/** The time of day at a sample, or nothing if it is not known. @param {number} sample */
export function timeOfDay(sample) {
  return journey.clockS ? new Date(journey.clockS[sample] * 1000).toISOString().slice(11, 19) : "";
}

/** Writes a gradient with its sign. @param {string} permille */
export function signed(permille) {
  const value = Number(permille);
  return value > 0 ? `+${value}` : String(value).replace("-", "−");
}
