// The viewer's own choices, kept in the browser between visits.

const storageKey = "vialibera.cab";

export const settings = {
  language: navigator.language.startsWith("it") ? "it" : "en",
  instructor: true,
  sound: true,
};

try {
  Object.assign(settings, JSON.parse(localStorage.getItem(storageKey) ?? "{}"));
} catch {
  // Storage is blocked or holds something else: the defaults serve.
}

/** @param {Partial<typeof settings>} change */
export function choose(change) {
  Object.assign(settings, change);
  try {
    localStorage.setItem(storageKey, JSON.stringify(settings));
  } catch {
    // The choice then lasts for this visit only.
  }
}
