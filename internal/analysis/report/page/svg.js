// Making SVG elements, and placing things along the line without overlap.

/**
 * A stretch of line laid across some pixels.
 * @typedef {{fromM: number, toM: number, left: number, right: number, x: (positionM: number) => number}} Scale
 */

/** @param {import("./journey.js").Range} range @param {number} left @param {number} right @returns {Scale} */
export function scaleOf({ fromM, toM }, left, right) {
  return { fromM, toM, left, right, x: (m) => left + ((m - fromM) / (toM - fromM)) * (right - left) };
}

/**
 * Adds an element to a parent, if there is one. Text is set as text, never parsed.
 * @param {Element | null} parent @param {string} tag
 * @param {Record<string, string | number>} attributes @param {string} [text]
 */
export function add(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  if (text !== undefined) element.textContent = text;
  parent?.append(element);
  return element;
}

/** @param {Element} parent @param {string} style @param {string} d */
export function path(parent, style, d) {
  return add(parent, "path", { class: style, d });
}

/** @param {Element} parent @param {string} style @param {number} x @param {number} y @param {string} text */
export function write(parent, style, x, y, text) {
  return add(parent, "text", { class: style, x: x.toFixed(1), y: y.toFixed(1) }, text);
}

/** The path of a rectangle. @param {number} x @param {number} y @param {number} width @param {number} height */
export function box(x, y, width, height) {
  return `M${x.toFixed(1)} ${y.toFixed(1)}h${width.toFixed(1)}v${height.toFixed(1)}h${(-width).toFixed(1)}z`;
}

/** About how wide a label is. Measuring it would force a layout for each. @param {string} text */
export function widthOf(text) {
  return text.length * 6.2;
}

/** @param {string} text @param {number} length */
export function shortened(text, length) {
  const letters = [...text];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
}

/** The round step, 1, 2 or 5 times a power of ten, that is at least so long. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((n) => n * power >= least) ?? 10);
}

/** Hands out the room in one row, first come first served. */
export class Row {
  /** @type {[number, number][]} */
  #taken = [];

  /** Takes the room from left to right, if it is free. @param {number} left @param {number} right */
  take(left, right) {
    if (this.#taken.some(([from, to]) => left < to && right > from)) return false;
    this.#taken.push([left, right]);
    return true;
  }
}
