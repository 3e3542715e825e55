// The number of the query's cycles, in all and by length.

/** @import { Counts } from "./api.js" */
/** @import { Child } from "./dom.js" */
import { button, fill, make, part } from "./dom.js";
import { grouped, plural } from "./format.js";
import { noun, pathOf, refine } from "./state.js";
import { Task } from "./tasks.js";

const task = new Task({ staysStopped: true });
const path = () => pathOf("count", { progress: "true" });

/**
 * @param {Counts} counts
 * @param {string} counted
 */
export const totalOf = ({ total, complete }, counted) => `${complete ? "" : "At least "}${plural(total, counted)}`;

/**
 * Puts a view's own result in place of the counts.
 * @param {...Child} headline
 */
export function replaceCounts(...headline) {
  task.cancel();
  fill(part("total"), ...headline);
  fill(part("lengths"));
}

/** Takes away the counts of another query. */
export function dropStaleCounts() {
  if (task.key === path()) return;
  replaceCounts(make("span.waiting", "Counting…"));
}

export function showCounts() {
  return task.run(path(), async (ask) => {
    /** @type {Counts} */
    const counts = await ask(path());
    fill(part("total"), totalOf(counts, noun()));
    fill(part("lengths"), ...Object.entries(counts.by_length).map(([length, count]) => make("li",
      button("chip", () => refine({ min_length: length, max_length: length }), make("b", grouped(count)), ` of length ${length}`))));
  });
}
