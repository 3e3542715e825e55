// Puts a ring on the stage, with its picture above its edges.

/** @import { Picture } from "./api.js" */
/** @import { Ring } from "./ringlist.js" */
/** @import { Asker } from "./tasks.js" */
import { fill, make, part } from "./dom.js";
import { plural } from "./format.js";
import { showPicture } from "./picture.js";
import { picturePath } from "./questions.js";
import { stepsOf, timeline } from "./timeline.js";

const mostDrawn = 300;

/**
 * @param {string} title
 * @param {Ring} ring
 * @param {Picture | undefined} picture none for a ring that is too long
 */
export function stageRing(title, ring, picture) {
  const steps = stepsOf(ring).map((step) => ({ ...step, edge: { amount: ring.flow, ...step.edge } }));
  fill(part("stage-title"), `${title} `, make("span.quiet", plural(steps.length, "edge")));
  fill(part("detail"), timeline(steps));
  showPicture(picture?.svg ? picture : "This is too long to draw.", steps);
}

/**
 * Stages a ring that has come without a picture.
 * @param {Asker} ask
 * @param {string} title
 * @param {Ring} ring
 * @param {boolean} isMerged
 */
export async function drawRing(ask, title, ring, isMerged) {
  const path = picturePath(ring.vertices, { ring: "true", merged: isMerged ? "true" : "" });
  stageRing(title, ring, ring.vertices.length <= mostDrawn ? await ask(path) : undefined);
  fill(part("extra"));
}
