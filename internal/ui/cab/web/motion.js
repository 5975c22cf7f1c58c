// Moves the windscreen smoothly between the positions that the frames give.

import { moveWindscreen } from "./windscreen.js";

/** @import { View } from "./types.js" */

/** How long the view runs on without a new position. */
const coastMs = 300;
const catchUpMs = 250;
const jumpM = 60;

const stillness = matchMedia("(prefers-reduced-motion: reduce)");
let known = { frontM: 0, atMs: 0, metresPerMs: 0 };
let shownM = 0;
let shownAtMs = 0;
let animating = false;

function animate() {
  const nowMs = performance.now();
  const ageMs = nowMs - known.atMs;
  const elapsedMs = Math.min(nowMs - shownAtMs, catchUpMs);
  const expectedM = known.frontM + known.metresPerMs * ageMs;
  animating = known.metresPerMs !== 0 && ageMs < coastMs && !stillness.matches;
  if (!animating || Math.abs(expectedM - shownM) > jumpM) shownM = known.frontM;
  else shownM += known.metresPerMs * elapsedMs + ((expectedM - shownM - known.metresPerMs * elapsedMs) * elapsedMs) / catchUpMs;
  shownAtMs = nowMs;
  moveWindscreen(shownM);
  if (animating) requestAnimationFrame(animate);
}

/** @param {View} view */
export function followTrain({ lineside, status, simulator }) {
  if (!lineside || !status) return;
  if (lineside.frontM !== known.frontM) {
    const rate = simulator?.paused ? 0 : (simulator?.rate ?? 1);
    const metresPerMs = (Math.sign(lineside.frontM - known.frontM) * rate * status.speedKmh) / 3600;
    known = { frontM: lineside.frontM, atMs: performance.now(), metresPerMs };
  }
  if (!animating) animate();
}
