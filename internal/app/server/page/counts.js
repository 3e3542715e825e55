// The number of the query's cycles, in all and by length.

/** @import { Counts } from "./api.js" */
import { button, fill, make, part } from "./dom.js";
import { grouped, plural } from "./format.js";
import { countsRings, pathOf, refine } from "./state.js";
import { Task } from "./tasks.js";

const task = new Task({ staysStopped: true });
const path = () => pathOf("count", { progress: "true" });

/** @param {Counts} counts */
export const totalOf = ({ total, complete }) => `${complete ? "" : "At least "}${plural(total, countsRings() ? "ring" : "cycle")}`;

/** Takes away the counts of another query. */
export function dropStaleCounts() {
  if (task.key === path()) return;
  task.cancel();
  fill(part("total"), make("span.waiting", "Counting…"));
  fill(part("lengths"));
}

export function showCounts() {
  return task.run(path(), async (ask) => {
    /** @type {Counts} */
    const counts = await ask(path());
    fill(part("total"), totalOf(counts));
    fill(part("lengths"), ...Object.entries(counts.by_length).map(([length, count]) => make("li",
      button("chip", () => refine({ min_length: length, max_length: length }), make("b", grouped(count)), ` of length ${length}`))));
  });
}
