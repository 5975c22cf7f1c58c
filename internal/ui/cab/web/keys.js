// The cab keys.

import { byId, html } from "./dom.js";
import { send } from "./link.js";
import { onKey } from "./shortcuts.js";

/** @import { Status } from "./types.js" */

/**
 * @typedef {object} Key
 * @property {string} name
 * @property {string} shortcut
 * @property {string} look
 * @property {(status: Status) => boolean} [lit] the key is in effect
 * @property {(status: Status) => boolean} [due] the key should be pressed
 */

/** @type {Key[]} */
const keys = [
  { name: "RIC", shortcut: " ", look: "round", due: (status) => status.acknowledgeDue },
  { name: "PRE", shortcut: "E", look: "round yellow", lit: (status) => status.preArmed },
  { name: "SR", shortcut: "X", look: "round red", lit: (status) => status.overrideArmed },
  { name: "RF", shortcut: "R", look: "round green", due: (status) => status.brake === "emergency" && status.canRearm },
  { name: "RSC", shortcut: "C", look: "round blue", lit: (status) => status.rsc },
  { name: "AUTH", shortcut: "U", look: "flat" },
  { name: "NOREPLY", shortcut: "N", look: "flat" },
  { name: "VIGILANCE", shortcut: "V", look: "flat", due: (status) => status.vigilanceDue },
];

/** @param {Key} key */
function fit(key) {
  const hint = () => (key.shortcut === " " ? html("kbd", { "data-text": "key.space" }) : html("kbd", {}, key.shortcut));
  const button = html("button", {
    id: `key-${key.name}`, class: `key ${key.look}`, "data-title": `key.${key.name}.help`,
    "aria-keyshortcuts": key.shortcut === " " ? "Space" : key.shortcut,
  }, html("span", { class: "cap", "data-text": `key.${key.name}` }));
  if (key.look !== "flat") button.append(html("small", { "data-text": `key.${key.name}.short` }));
  button.append(hint());
  button.addEventListener("click", () => {
    void send("driver", { press: [`KEY_${key.name}`] });
    button.classList.add("down");
    setTimeout(() => button.classList.remove("down"), 150);
  });
  onKey(key.shortcut, () => button.click());
  byId("keys").append(button);
  byId("help-keys").append(html("dt", { "data-text": `key.${key.name}` }), html("dd", {}, hint()), html("dd", { "data-text": `key.${key.name}.help` }));
  return { ...key, button };
}

const fitted = keys.map(fit);

/** @param {Status | undefined} status */
export function showKeys(status) {
  for (const { button, lit, due } of fitted) {
    button.classList.toggle("lit", Boolean(status && lit?.(status)));
    button.classList.toggle("due", Boolean(status && due?.(status)));
    if (lit) button.ariaPressed = String(button.classList.contains("lit"));
  }
}
