// What an aspect's name says about its lamps, and how to put it in words.

import { say } from "./words.js";

const warnings = [
  "green", "yellow-flashing", "yellow-green", "yellow-green-flashing",
  "yellow-green-alternating", "yellow", "yellow-yellow",
];

/**
 * Lists what a kind of signal can show.
 * @param {string} kind
 */
export function aspectsOf(kind) {
  if (kind === "distant") return [...warnings.filter((aspect) => aspect !== "yellow-yellow"), "dark"];
  return ["red", ...warnings, ...warnings.map((aspect) => `red-${aspect}`), "dark"];
}

/**
 * Returns an aspect's lit lamps from the top, each with the beat that it
 * flashes on. A red lamp never flashes.
 * @param {string} aspect
 * @returns {{colour: string, beat: string}[]}
 */
export function lampsOf(aspect) {
  const words = aspect.split("-");
  const alternating = words.includes("alternating");
  const flashing = alternating || words.includes("flashing");
  return words
    .filter((word) => ["red", "yellow", "green"].includes(word))
    .map((colour) => {
      if (colour === "red" || !flashing) return { colour, beat: "" };
      return { colour, beat: alternating && colour === "green" ? "off-beat" : "on-beat" };
    });
}

/**
 * Words an aspect from one of the dictionary's lists, where "red-" is a phrase
 * put round the aspect under it.
 * @param {string} list
 * @param {string} aspect
 */
function phrase(list, aspect) {
  if (!aspect.startsWith("red-")) return say(`${list}.${aspect || "unknown"}`);
  return say(`${list}.red-`, { rest: say(`${list}.${aspect.slice("red-".length)}`) });
}

/** @param {string} aspect */
export const aspectName = (aspect) => phrase("aspect", aspect);

/** @param {string} aspect */
export const aspectShort = (aspect) => phrase("short", aspect);

/** @param {string} aspect */
export const aspectMeaning = (aspect) => phrase("meaning", aspect);
