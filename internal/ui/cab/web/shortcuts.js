// The keyboard. It drives the train unless the focus is on something that needs the key itself.

/** @type {Map<string, {act: () => void, repeats: boolean}>} */
const shortcuts = new Map();

/**
 * Whether the Tab key put the focus where it is. After a click, the space bar
 * is still RIC and does not press the clicked button again.
 */
let tabbed = false;

/**
 * Gives a key its action. A key held down acts once, unless it repeats.
 * @param {string} key as KeyboardEvent.key, in either case
 * @param {() => void} act
 */
export function onKey(key, act, repeats = false) {
  shortcuts.set(key.toLowerCase(), { act, repeats });
}

/** @param {KeyboardEvent} event */
function belongsToFocus({ target, key }) {
  if (document.querySelector("dialog[open]")) return true;
  if (!tabbed) return false;
  if (key === " ") return target instanceof HTMLButtonElement || (target instanceof HTMLInputElement && target.type === "checkbox");
  return key.startsWith("Arrow") && (target instanceof HTMLSelectElement || target instanceof HTMLOListElement);
}

document.addEventListener("keydown", (event) => {
  tabbed ||= event.key === "Tab";
  const shortcut = shortcuts.get(event.key.toLowerCase());
  if (!shortcut || event.ctrlKey || event.metaKey || event.altKey || belongsToFocus(event)) return;
  event.preventDefault();
  if (!tabbed && document.activeElement instanceof HTMLElement) document.activeElement.blur();
  if (shortcut.repeats || !event.repeat) shortcut.act();
});
document.addEventListener("pointerdown", () => (tabbed = false));
