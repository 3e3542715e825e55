// The vertices that have been added to the picture. They are drawn with the chosen ring, and with every pair among them.

/** @import { Picture } from "./api.js" */
import { unlessMissing } from "./api.js";
import { fill, make, part } from "./dom.js";
import { vertexLink } from "./format.js";
import { coverPicture, focusedVertices, showPicture } from "./picture.js";
import { picturePath } from "./questions.js";
import { hasOwnStage } from "./stage.js";
import { address, given, go } from "./state.js";
import { Task } from "./tasks.js";

const task = new Task();

/** @param {...string} vertices */
export const addToPicture = (...vertices) => go({ added: [...new Set([...address().getAll("added"), ...vertices])] });

/** Takes the picture away at once if the address has none, so that a view draws only its own. */
export function dropStaleAdded() {
  if (address().has("added")) return;
  task.cancel();
  coverPicture(undefined);
}

export async function showAdded() {
  const added = address().getAll("added");
  const standsAlone = !hasOwnStage() && ["", "paths"].includes(given("view")) && given("vertex") && !given("merge_by");
  const names = added.length === 0 && standsAlone ? [given("vertex")] : added;
  part("remove-added").hidden = added.length === 0;
  fill(part("added"), make("span.quiet", "Added:"), ...added.map(vertexLink)).hidden = added.length === 0;
  part("stage").classList.toggle("bare", !hasOwnStage());
  if (!hasOwnStage()) {
    part("stage").hidden = names.length === 0;
    fill(part("stage-title"), "Click a counterparty to add it");
    if (focusedVertices().length > 0) showPicture("");
  }
  if (names.length === 0) return;
  const path = picturePath([...new Set([...focusedVertices(), ...names])]);
  await task.run(path, async (ask) => {
    /** @type {Picture | undefined} */
    const picture = await unlessMissing(ask(path));
    coverPicture(picture);
    part("stage").hidden = !picture && !hasOwnStage();
  });
}

part("remove-added").addEventListener("click", () => go({ added: "" }));
