// Puts the page into the chosen language.

import { settings } from "./settings.js";
import { english } from "./words-en.js";
import { italian } from "./words-it.js";

/** @returns {Record<string, string>} */
const dictionary = () => (settings.language === "it" ? italian : english);

/** @param {string} key */
export const canSay = (key) => Object.hasOwn(dictionary(), key);

/**
 * Returns the words for a key, with each {name} replaced by its value. A key
 * that only a newer supervisor knows comes back as its last part.
 * @param {string} key
 * @param {Record<string, string | number>} [values]
 */
export function say(key, values = {}) {
  if (!canSay(key)) return key.slice(key.lastIndexOf(".") + 1);
  return (dictionary()[key] ?? "").replace(/\{(\w+)\}/g, (_, name) => {
    const value = values[name] ?? "?";
    return typeof value === "number" ? whole(value) : value;
  });
}

/**
 * Writes a whole number with its thousands apart, which reads the same in both languages.
 * @param {number} value
 */
export const whole = (value) => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, "\u202f");

/**
 * Writes a position as railways do: 3+100 is 3 100 m along the line.
 * @param {number} positionM
 */
export function chainage(positionM) {
  const metres = Math.round(Math.abs(positionM));
  return `${positionM <= -0.5 ? "−" : ""}${Math.floor(metres / 1000)}+${String(metres % 1000).padStart(3, "0")}`;
}

/** Fills in every element that names its words in data-text, data-label or data-title. */
export function translatePage() {
  document.documentElement.lang = settings.language;
  for (const element of document.querySelectorAll("[data-text], [data-label], [data-title]")) {
    const [text, label, title] = ["text", "label", "title"].map((name) => element.getAttribute(`data-${name}`));
    if (text) element.textContent = say(text);
    if (label) element.setAttribute("aria-label", say(label));
    if (title) element.setAttribute("title", say(title));
  }
}
