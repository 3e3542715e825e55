// The number of the query's cycles, in all and by length.

/** @import { Counts, Exact } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @import { View } from "./views.js" */
import { button, fill, make, part } from "./dom.js";
import { grouped, plural } from "./format.js";
import { pathOf, rulesOf, watched } from "./questions.js";
import { go, noun } from "./state.js";
import { Task } from "./tasks.js";

const task = new Task({ staysStopped: true });
/** @type {Counts} */
let counts = { total: 0, by_length: {}, complete: true };

/** @param {View} view */
const pathFor = (view) => pathOf(view.questions()[0], watched, "count");

/**
 * Returns how to word a count. Every number of one that was cut short is only a lower bound.
 * @param {Counts} counts
 * @param {string} counted
 * @param {{seen?: number, limit?: number}} [known] how many have been listed, and at how many the count was to stop
 */
export function wordsFor({ total, complete }, counted, { seen = 0, limit = Infinity } = {}) {
  const least = Number(total) >= seen ? total : seen;
  const bound = Number(least) > 0 ? `At least ${plural(least, counted)}` : `An unknown number of ${counted}s`;
  return {
    total: complete ? plural(total, counted) : bound,
    reason: complete || Number(total) >= limit ? undefined : make("span.quiet", " (the count ran out of time)"),
    part: (/** @type {Exact} */ number) => `${complete ? "" : "at least "}${grouped(number)}`,
  };
}

/**
 * Puts a view's own result in place of the counts.
 * @param {Child[]} headline
 * @param {Child[][]} [parts]
 */
export function replaceCounts(headline, parts = []) {
  task.cancel();
  fill(part("total"), ...headline);
  fill(part("lengths"), ...parts.map((each) => make("li.chip", ...each)));
}

/**
 * Takes away the counts of another query.
 * @param {View} view
 */
export function dropStaleCounts(view) {
  if (task.key !== pathFor(view)) replaceCounts([make("span.waiting", "Counting…")]);
}

/** @param {View} view */
export async function showCounts(view) {
  if (!view.seen) return;
  const path = pathFor(view);
  const isCounted = await task.run(path, async (ask) => {
    counts = await ask(path);
  });
  if (!isCounted) return;
  const words = wordsFor(counts, noun(), { seen: view.seen(), limit: Number(rulesOf(view.questions()[0]).get("limit")) || Infinity });
  fill(part("total"), words.total, words.reason);
  fill(part("lengths"), ...Object.entries(counts.by_length).map(([length, count]) => make("li",
    button("chip", () => go({ min_length: length, max_length: length }), make("b", words.part(count)), ` of length ${length}`))));
}
