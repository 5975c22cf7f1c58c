// Puts the drawings on the page, for the screen and for paper.

import { allSpeeds, covered, hasLimits, marks, signals, spansOf, speedsIn, surroundings, journey, whole } from "./journey.js";
import { add, box, path, roundStep } from "./svg.js";
import { drawSignal, lampLetters, signalHeight } from "./signals.js";
import { drawChart, drawSymbol, symbols } from "./chart.js";
import { marginsDrawn } from "./map.js";
import { find, Viewer } from "./viewer.js";

/** The width that drawings are made at for paper, where they are scaled to fit. */
const paperWidth = 860;
/** On paper, which cannot zoom, a run longer than sheetM is also drawn in stretches. */
const sheetM = 20_000;
const maxSheets = 12;

/** @param {string} name @param {number} height @param {(svg: Element) => void} draw */
function addKey(name, height, draw, legend = "#legend") {
  const item = document.createElement("li");
  draw(add(item, "svg", { width: 28, height, "aria-hidden": "true" }));
  item.append(name);
  find(legend).append(item);
}

/** Explains what this run's chart has, and no more. */
function drawLegend() {
  for (const line of hasLimits ? ["speed", "permitted", "warning", "emergency"] : ["speed"]) {
    addKey(line, 16, (svg) => path(svg, `line ${line}`, "M0 8h28"));
  }
  if (marks.some((mark) => mark.curve)) addKey("service braking in time", 16, (svg) => path(svg, "line advised", "M0 8h28"));
  for (const [kind, { name }] of Object.entries(symbols)) {
    const example = marks.find((mark) => mark.kind === kind);
    if (example) addKey(`${example.name[0]}: ${name}`, 16, (svg) => drawSymbol(svg, kind, 20, 8));
  }
  const commands = new Set(spansOf("command").map((span) => span.value));
  if (spansOf("braking").length) addKey("train braking", 16, (svg) => path(svg, "band braking", box(4, 12, 24, 4)));
  if (commands.has("warning")) addKey("warning on", 16, (svg) => path(svg, "band warned", box(4, 5, 24, 7)));
  if (commands.has("emergency")) addKey("emergency brake on", 16, (svg) => path(svg, "band commanded", box(4, 0, 24, 12)));
  for (const { style, name } of marginsDrawn) addKey(name, 16, (svg) => path(svg, `track ${style}`, "M4 8h20"), "#map-legend");
  if (signals.length === 0) return;

  find("#legend").append(document.createElement("li"));
  /** @param {string} name @param {Parameters<typeof drawSignal>[1]} signal @param {boolean} withMast */
  const addSignalKey = (name, signal, withMast) => {
    const height = signalHeight(signal.aspect) + 1;
    addKey(name, withMast ? height : height - 12, (svg) => drawSignal(svg, signal, 14, height));
  };
  const shown = signals.filter((s) => s.positionM >= whole.fromM && s.positionM <= whole.toM);
  for (const aspect of new Set(shown.filter((s) => s.kind !== "obstacle").map((s) => s.aspect))) {
    addSignalKey(aspect ?? "announced, not read", { kind: "main", aspect }, false);
  }
  if (shown.some((s) => s.kind === "distant")) addKey("striped mast: distant", 16, (svg) => path(svg, "mast distant", "M20 16V0"));
  const low = shown.find((s) => s.lowHead);
  if (low) addSignalKey("low head of a bracket", low, true);
  if (shown.some((s) => s.kind === "obstacle")) addSignalKey("buffer stop or vehicle", { kind: "obstacle" }, true);
  const letters = `${lampLetters.red} red (rosso), ${lampLetters.yellow} yellow (giallo), ${lampLetters.green} green (verde)`;
  find("#legend").append(Object.assign(document.createElement("li"), { textContent: `Lamps: ${letters}` }));
}

/** Draws each emergency brake beside its account. @param {number} [width] the figure's own, if not given */
function drawFigures(width) {
  const figures = /** @type {HTMLElement[]} */ ([...document.querySelectorAll("[data-figure]")]);
  const drawnWidth = width ?? Math.max(240, figures[0]?.clientWidth ?? 0);
  for (const figure of figures) {
    const chosen = marks.find((mark) => mark.name === figure.dataset.figure);
    if (!chosen) continue;
    const range = surroundings(chosen);
    figure.replaceChildren(drawChart({ range, width: drawnWidth, plotHeight: 170, speeds: speedsIn(range, 25), chosen, brief: true }).svg);
  }
}

function drawSheets() {
  const lengthM = covered.toM - covered.fromM;
  if (lengthM < 1.5 * sheetM || find("#sheets").childElementCount) return;
  const eachM = Math.max(sheetM, roundStep(lengthM / maxSheets));
  // A short remainder is shared out, and gets no sheet of its own.
  const count = Math.ceil(lengthM / eachM - 0.1);
  const spanM = Math.max(eachM, lengthM / count);
  for (let n = 0; n < count; n++) {
    const range = { fromM: covered.fromM + n * spanM, toM: covered.fromM + (n + 1) * spanM };
    const figure = document.createElement("figure");
    figure.append(drawChart({ range, width: paperWidth, plotHeight: 150, speeds: allSpeeds }).svg);
    find("#sheets").append(figure);
  }
}

function start() {
  const viewer = new Viewer();
  let [width, printing] = [0, false];
  const drawAll = () => {
    width = find("#chart").clientWidth;
    viewer.draw();
    drawFigures();
  };
  drawLegend();
  drawAll();
  addEventListener("resize", () => !printing && width !== find("#chart").clientWidth && drawAll());
  addEventListener("beforeprint", () => {
    printing = true;
    viewer.drawForPrint(paperWidth);
    drawFigures(paperWidth * 0.6);
    drawSheets();
  });
  addEventListener("afterprint", () => {
    printing = false;
    drawAll();
  });
}

if (journey.positionM.length > 0) start();
