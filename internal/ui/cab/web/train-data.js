// Train data entry (dati treno), the mode selector, cutting out SCMT or RSC, and changing ends.

import { byId, find, setText } from "./dom.js";
import { send } from "./link.js";
import { shortName } from "./messages.js";
import { say } from "./words.js";

/** @import { View } from "./types.js" */

const dialog = find("train-data", HTMLDialogElement);
const form = find("train-form", HTMLFormElement);
const submit = find("train-send", HTMLButtonElement);
const changeEnds = find("change-ends", HTMLButtonElement);
const exclusion = [...byId("exclusion").querySelectorAll("button")];
const selector = [...byId("selector").querySelectorAll("button")];

/** @type {View | undefined} */
let shown;
let refusal = "";
let filled = false;

/** @param {string} name */
const field = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));

/** @param {Record<string, any>} train */
function fill(train) {
  for (const name of ["name", "lengthM", "maxKmh", "brakedPercent"]) field(name).value = train[name] ?? "";
  field("brake").value = shortName(train.brake, "BRAKE_KIND_") || "passenger";
  field("rank").value = shortName(train.rank, "RANK_").toUpperCase() || "A";
  field("equipment").value = train.fourCodes ? "rs4" : "rs9";
  // A train with its own deceleration table has no braked percentage.
  field("brakedPercent").disabled = Boolean(train.emergency);
}

/** What the form does not show, such as brake factors, stays as it is. */
function entered() {
  return {
    ...shown?.outlook?.train,
    name: field("name").value,
    lengthM: field("lengthM").valueAsNumber,
    maxKmh: field("maxKmh").valueAsNumber,
    brakedPercent: field("brakedPercent").valueAsNumber || 0,
    brake: `BRAKE_KIND_${field("brake").value.toUpperCase().replace("-", "_")}`,
    rank: `RANK_${field("rank").value}`,
    fourCodes: field("equipment").value === "rs4",
  };
}

function open() {
  [refusal, filled] = ["", false];
  dialog.showModal();
  if (shown) showTrainData(shown);
}

byId("open-train-data").addEventListener("click", open);
byId("train-close").addEventListener("click", () => dialog.close());
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  refusal = await send("train", entered());
  if (!refusal) dialog.close();
});
changeEnds.addEventListener("click", async () => {
  refusal = await send("simulator", { changeEnds: true });
  if (!refusal) dialog.close();
});
for (const button of selector) {
  button.addEventListener("click", async () => {
    refusal = await send("driver", { selection: `SELECTION_${button.value.toUpperCase()}` });
  });
}
for (const button of exclusion) {
  button.addEventListener("click", async () => {
    refusal = await send("driver", { exclusion: `EXCLUSION_${button.value.toUpperCase()}` });
  });
}

/** @param {View} view */
export function showTrainData(view) {
  // The last data known is kept through a lapse of the link, so that an entry cannot drop the brake factors.
  shown = { ...view, outlook: view.outlook ?? shown?.outlook };
  if (!dialog.open) return;
  if (!filled && shown.outlook) {
    fill(shown.outlook.train ?? {});
    filled = true;
  }
  const { status } = view;
  const moving = status !== undefined && status.speedKmh >= 1 && !status.needsTrain;
  submit.disabled = !filled || moving;
  changeEnds.disabled = status?.speedKmh !== 0;
  for (const button of selector) {
    const position = status && (["shunting", "isolated"].includes(status.mode) ? status.mode : "normal");
    button.disabled = moving;
    button.ariaPressed = String(button.value === position);
  }
  for (const button of exclusion) {
    button.disabled = moving && button.value === "scmt";
    button.ariaPressed = String(button.value === status?.exclusion);
  }
  setText(byId("train-note"), refusal ? say("train.refused", { reason: refusal }) : moving ? say("train.moving") : "");
}
