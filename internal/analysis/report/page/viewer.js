// The main chart: zoom, pan and reading by mouse, touch and keyboard.

import { allSpeeds, bandAt, clock, findings, grouped, hasLimits, journey, leastSpanM, limitedAt, marks } from "./journey.js";
import { sampleNear, sampleOf, signals, signed, spansOf, surroundings, timeOfDay, whole } from "./journey.js";
import { add, box, path, scaleOf } from "./svg.js";
import { describeSignal } from "./signals.js";
import { drawChart, linePath, margins } from "./chart.js";
import { RouteMap } from "./map.js";

/** @import {Mark, Range} from "./journey.js" */

/** @param {string} selector */
export function find(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @param {number[]} kmh @returns {(sample: number) => string} */
const threshold = (kmh) => (i) => (limitedAt(i) ? kmh[i].toFixed(1) : "");

/** What can be read at a sample, and whether this run has it at all. @type {[string, (sample: number) => string, boolean][]} */
const allReadings = [
  ["Place", (i) => `${grouped(journey.positionM[i])} m`, true],
  ["Time", (i) => clock(journey.timeS[i]), true],
  ["Time of day", timeOfDay, Boolean(journey.clockS)],
  ["Speed", (i) => `${journey.speedKmh[i].toFixed(1)} km/h`, true],
  ["Permitted", threshold(journey.permittedKmh), hasLimits],
  ["Warning", threshold(journey.warningKmh), hasLimits],
  ["Emergency", threshold(journey.emergencyKmh), hasLimits],
  ["Limited by", (i) => bandAt("rule", i), hasLimits],
  ["Code", (i) => bandAt("code", i), spansOf("code").length > 0],
  ["Mode", (i) => bandAt("mode", i), spansOf("mode").length > 0],
  ["Gradient", (i) => bandAt("gradient", i) && `${signed(bandAt("gradient", i))} ‰`, spansOf("gradient").length > 0],
];
const readings = allReadings.filter(([, , known]) => known);

/** A pointer that moves less than this many pixels has tapped, not dragged. */
const tapPixels = 5;
/** Signals and findings this many pixels from the pointer are described. */
const nearPixels = 9;

export class Viewer {
  #chart = find("#chart");
  #overview = find("#overview");
  #readout = find("#readout");
  #inOrder = findings.toSorted((a, b) => a.timeS - b.timeS);
  #range = whole;
  /** @type {Mark | undefined} */
  #chosen;
  /** The sample that is read out: at first the gravest finding's, or else the fastest. */
  #sample = findings[0] ? sampleOf(findings[0]) : sampleNear(whole.fromM, Infinity);
  /** The position pointed at, which lies between samples. */
  #pointedM = journey.positionM[this.#sample];
  /** @type {ReturnType<typeof drawChart> | undefined} */
  #drawn;
  #width = 0;
  #frame = 0;
  /** @type {Map<number, number>} Where each pointer that is down was last. */
  #pointers = new Map();
  #travel = 0;
  #map =
    journey.route &&
    new RouteMap(find("#map"), {
      point: (positionM) => this.#read(positionM),
      pick: (positionM, name) => this.#pick(positionM, name),
    });

  constructor() {
    for (const [label] of readings) {
      const pair = document.createElement("div");
      pair.classList.toggle("rule-name", label === "Limited by");
      pair.append(Object.assign(document.createElement("dt"), { textContent: label }), document.createElement("dd"));
      find("#readout dl").append(pair);
    }
    this.#listenToPointers();
    this.#chart.addEventListener("keydown", (event) => this.#key(event));
    document.addEventListener("click", (event) => this.#click(event));
  }

  /** Draws the chart at the width that the page gives it. */
  draw() {
    cancelAnimationFrame(this.#frame);
    this.#width = Math.max(240, this.#chart.clientWidth);
    const plotHeight = this.#width < 600 ? 220 : 300;
    this.#drawn = drawChart({ range: this.#range, width: this.#width, plotHeight, speeds: allSpeeds, chosen: this.#chosen });
    this.#chart.replaceChildren(this.#drawn.svg);
    Object.assign(this.#chart.dataset, { fromM: this.#range.fromM.toFixed(1), toM: this.#range.toM.toFixed(1) });
    this.#drawOverview();
    this.#map?.draw(this.#width, this.#range);
    this.#drawReading();
  }

  /** Draws the whole run at a width that suits paper. @param {number} width */
  drawForPrint(width) {
    cancelAnimationFrame(this.#frame);
    this.#chart.replaceChildren(drawChart({ range: whole, width, plotHeight: 300, speeds: allSpeeds }).svg);
    this.#map?.draw(width, whole);
  }

  #drawOverview() {
    const height = 34;
    const scale = scaleOf(whole, margins.left, this.#width - margins.right);
    const svg = add(null, "svg", { viewBox: `0 0 ${this.#width} ${height}` });
    add(svg, "text", { class: "soft end", x: scale.left - 8, y: 21 }, "Run");
    path(svg, "line outline", `M${linePath(scale, journey.speedKmh, (kmh) => height - 2 - (kmh / allSpeeds.highKmh) * (height - 4)).join("L")}`);
    const brakes = marks.filter((mark) => mark.kind === "emergency_brake");
    path(svg, "tick-brake", brakes.map((mark) => `M${scale.x(mark.positionM).toFixed(1)} 1v8`).join(""));
    const left = scale.x(this.#range.fromM);
    path(svg, "window", box(left, 0.5, Math.max(2, scale.x(this.#range.toM) - left), height - 1));
    this.#overview.replaceChildren(svg);
    for (const act of ["previous", "next"]) find(`[data-act=${act}]`).toggleAttribute("disabled", findings.length === 0);
  }

  /** The cursor has an svg of its own, so that pointing redraws nothing else. */
  #drawReading() {
    const i = this.#sample;
    this.#readout.querySelectorAll("dd").forEach((dd, n) => (dd.textContent = readings[n][1](i) || "–"));
    find("#readout p").textContent = this.#describe();
    this.#map?.showSample(i);
    this.#chart.querySelector(".pointer")?.remove();
    if (!this.#drawn) return;
    const { plot, height } = this.#drawn;
    const x = plot.x(journey.positionM[i]);
    if (x < plot.left || x > plot.right) return;
    const svg = add(this.#chart, "svg", { class: "pointer", viewBox: `0 0 ${this.#width} ${height}` });
    path(svg, "cursor", `M${x.toFixed(1)} ${plot.top}V${height}`);
    add(svg, "circle", { class: "cursor-dot", cx: x, cy: plot.y(journey.speedKmh[i]), r: 3 });
  }

  /** The finding and the signal under the cursor, in words. */
  #describe() {
    const awayM = (/** @type {{positionM: number}} */ thing) => Math.abs(thing.positionM - this.#pointedM);
    const near = (/** @type {{positionM: number}} */ thing) => awayM(thing) <= nearPixels * this.#pixelM;
    const mark = this.#chosen && near(this.#chosen) ? this.#chosen : marks.find(near);
    const signal = signals.filter(near).sort((a, b) => awayM(a) - awayM(b))[0];
    return [mark && `${mark.name} ${mark.text}`, signal && describeSignal(signal)].filter(Boolean).join(" · ");
  }

  get #spanM() {
    return this.#range.toM - this.#range.fromM;
  }

  get #pixelM() {
    return this.#spanM / (this.#width - margins.left - margins.right);
  }

  /** @param {number} clientX @param {Range} [range] what the width under the pointer shows */
  #positionAt(clientX, { fromM, toM } = this.#range) {
    const share = (clientX - this.#chart.getBoundingClientRect().left - margins.left) / (this.#width - margins.left - margins.right);
    return fromM + Math.min(Math.max(share, 0), 1) * (toM - fromM);
  }

  /** Shows a stretch, kept within the run. @param {number} fromM @param {number} spanM */
  #show(fromM, spanM) {
    const lengthM = Math.min(spanM, whole.toM - whole.fromM);
    const startM = Math.max(whole.fromM, Math.min(fromM, whole.toM - lengthM));
    this.#range = { fromM: startM, toM: startM + lengthM };
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.draw());
  }

  /** @param {number} factor above 1 zooms out @param {number} [aboutM] the position that stays where it is */
  #zoom(factor, aboutM = this.#focusM) {
    const spanM = Math.max(leastSpanM, this.#spanM * factor);
    this.#show(aboutM - ((aboutM - this.#range.fromM) * spanM) / this.#spanM, spanM);
  }

  /** The cursor if it is in view, and else the middle. */
  get #focusM() {
    const { fromM, toM } = this.#range;
    return this.#pointedM >= fromM && this.#pointedM <= toM ? this.#pointedM : (fromM + toM) / 2;
  }

  /** @param {number} positionM @param {number} [sample] */
  #read(positionM, sample = sampleNear(positionM, this.#pixelM / 2)) {
    [this.#pointedM, this.#sample] = [positionM, sample];
    this.#drawReading();
  }

  /** Zooms to a finding. @param {Mark | undefined} mark */
  #choose(mark) {
    if (!mark) return;
    const { fromM, toM } = surroundings(mark);
    this.#chosen = mark;
    this.#show(fromM, toM - fromM);
    this.#read(mark.positionM, sampleOf(mark));
  }

  /** Zooms to what was clicked on the map: a mark, or else the stretch about a position. @param {number} positionM @param {string} [name] */
  #pick(positionM, name) {
    if (name) {
      this.#choose(marks.find((mark) => mark.name === name));
      return;
    }
    const spanM = Math.min(this.#spanM, Math.max(1000, (whole.toM - whole.fromM) / 8));
    this.#show(positionM - spanM / 2, spanM);
    this.#read(positionM);
  }

  /** @param {string} act */
  #act(act) {
    const at = this.#chosen ? this.#inOrder.indexOf(this.#chosen) : -1;
    if (act === "in") this.#zoom(0.5);
    else if (act === "out") this.#zoom(2);
    else if (act === "next") this.#choose(this.#inOrder[(at + 1) % findings.length]);
    else if (act === "previous") this.#choose(this.#inOrder.at(Math.max(at, 0) - 1));
    else {
      this.#chosen = undefined;
      this.#show(whole.fromM, Infinity);
    }
  }

  /** @param {MouseEvent} event */
  #click({ target }) {
    const button = target instanceof Element && target.closest("button, [data-figure]");
    if (!(button instanceof HTMLElement)) return;
    const { act, mark, figure } = button.dataset;
    if (act) {
      this.#act(act);
      return;
    }
    this.#choose(marks.find(({ name }) => name === (mark ?? figure)));
    find("#run").scrollIntoView();
    this.#chart.focus({ preventScroll: true });
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.toLowerCase();
    const act = { "+": "in", "=": "in", arrowup: "in", "-": "out", arrowdown: "out", 0: "all", escape: "all", n: "next", p: "previous" }[key];
    const way = { arrowleft: -1, arrowright: 1, home: -Infinity, end: Infinity }[key];
    if (!act && !way) return;
    event.preventDefault();
    // A screen reader should hear what the keys find, but not every move of a mouse.
    this.#readout.setAttribute("aria-live", "polite");
    if (act) this.#act(act);
    else if (way && event.shiftKey) this.#show(this.#range.fromM + (way * this.#spanM) / 4, this.#spanM);
    else if (way) this.#walk(way);
  }

  /** Moves the cursor along the run by a hundredth of the view, and the view after it. @param {number} way */
  #walk(way) {
    const last = journey.positionM.length - 1;
    let i = this.#focusM === this.#pointedM ? this.#sample : sampleNear(this.#focusM, 0);
    const startM = journey.positionM[i];
    do i = Math.min(Math.max(i + way, 0), last);
    while (i > 0 && i < last && Math.abs(journey.positionM[i] - startM) < this.#spanM / 100);
    const m = journey.positionM[i];
    if (m < this.#range.fromM || m > this.#range.toM) this.#show(m - this.#spanM / 2, this.#spanM);
    this.#read(m, i);
  }

  #listenToPointers() {
    const chart = this.#chart;
    /** @type {string | null | undefined} The finding that the pointer went down on. */
    let pressed;
    chart.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      pressed = event.target instanceof Element ? event.target.closest("[data-mark]")?.getAttribute("data-mark") : null;
      // Without capture, a redraw would take the element from under the finger and end the gesture.
      chart.setPointerCapture(event.pointerId);
      this.#travel = this.#pointers.size ? Infinity : 0;
      this.#pointers.set(event.pointerId, event.clientX);
    });
    chart.addEventListener("pointermove", (event) => this.#move(event));
    chart.addEventListener("pointerup", (event) => {
      if (!this.#release(event) || this.#travel >= tapPixels) return;
      if (pressed) this.#choose(marks.find(({ name }) => name === pressed));
      else this.#read(this.#positionAt(event.clientX));
    });
    chart.addEventListener("pointercancel", (event) => this.#release(event));
    chart.addEventListener("dblclick", (event) => this.#zoom(0.4, this.#positionAt(event.clientX)));
    chart.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });

    const centre = (/** @type {PointerEvent} */ event) => this.#show(this.#positionAt(event.clientX, whole) - this.#spanM / 2, this.#spanM);
    this.#overview.addEventListener("pointerdown", (event) => {
      this.#overview.setPointerCapture(event.pointerId);
      centre(event);
    });
    this.#overview.addEventListener("pointermove", (event) => this.#overview.hasPointerCapture(event.pointerId) && centre(event));
  }

  /** @param {PointerEvent} event */
  #release(event) {
    this.#chart.classList.remove("dragging");
    return this.#pointers.delete(event.pointerId);
  }

  /** @param {PointerEvent} event */
  #move({ pointerId, clientX }) {
    this.#readout.setAttribute("aria-live", "off");
    const wasX = this.#pointers.get(pointerId);
    if (wasX === undefined) {
      this.#read(this.#positionAt(clientX));
      return;
    }
    const otherX = [...this.#pointers].find(([id]) => id !== pointerId)?.[1];
    this.#pointers.set(pointerId, clientX);
    this.#travel += Math.abs(clientX - wasX);
    if (otherX !== undefined) {
      // Fingers one above the other say nothing about distance along the line.
      const apart = (/** @type {number} */ x) => Math.max(20, Math.abs(x - otherX));
      this.#zoom(apart(wasX) / apart(clientX), this.#positionAt(otherX));
    } else if (this.#travel >= tapPixels) {
      this.#chart.classList.add("dragging");
      this.#show(this.#range.fromM - (clientX - wasX) * this.#pixelM, this.#spanM);
    }
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    // With nothing left to zoom out of, the wheel scrolls the page on.
    if (!sideways && !event.ctrlKey && event.deltaY > 0 && this.#spanM >= whole.toM - whole.fromM - 0.01) return;
    event.preventDefault();
    if (sideways) this.#show(this.#range.fromM + (event.deltaX || event.deltaY) * pixels * this.#pixelM, this.#spanM);
    else this.#zoom(Math.exp(Math.min(Math.max((event.deltaY * pixels) / (event.ctrlKey ? 100 : 350), -0.7), 0.7)), this.#positionAt(event.clientX));
  }
}
