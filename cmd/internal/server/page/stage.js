// What the views share: the list on the left, the stage beside it, and the tasks that fill them.

/** @import { Child } from "./dom.js" */
import { fill, make, part } from "./dom.js";
import { given, hasEnds, numberIn, opened } from "./state.js";
import { Task } from "./tasks.js";

export const listTask = new Task();
export const stageTask = new Task();
/** For what lies under the stage: a ring's choices, or a group's cut. */
export const extraTask = new Task();

let isStaged = false;
/** Whether the view has something to draw. */
export const hasOwnStage = () => isStaged;

/**
 * @param {Child} title
 * @param {HTMLElement[]} rows
 */
export function showList(title, rows) {
  fill(part("list-title"), title);
  fill(part("list"), ...rows);
  part("list").scrollTop = 0;
  part("pager").hidden = true;
  isStaged = rows.length > 0;
  part("stage").hidden = !isStaged;
  markStale(false);
  performance.mark("list"); // for the benchmark
}

/** @param {boolean} stale */
function markStale(stale) {
  part("workspace").classList.toggle("stale", stale);
  for (const id of ["list", "ranking", "pager", "stage"]) part(id).inert = stale;
}

/** Dims the old result until the new one has come, so that a quick answer does not flicker. */
export function awaitList() {
  stageTask.cancel();
  extraTask.cancel();
  fill(part("list-title"), make("span.waiting", "Searching…"));
  markStale(true);
}

/**
 * Returns the row, from 0, that a field of the address chooses, or the nearest that there is.
 * @param {string} field
 * @param {number} rows
 */
export const chosenRow = (field, rows) => Math.min(rows, numberIn(field, 1)) - 1;

/** Words the query's bound on the length, which everything that is said of its cycles needs. */
export const lengthBound = () => (given("max_length") === "all" ? "" : ` of at most ${given("max_length")} edges`);

export function nothingFound() {
  if (opened.graph.edges === 0) return "The graph has no edges.";
  const sought = hasEnds() ? "path" : "cycle";
  return `No ${sought}${lengthBound()} meets these conditions. Allow longer ${sought}s, or loosen a rule.`;
}

// In any list of entries, the arrow keys choose the one above or below.
part("workspace").addEventListener("keydown", (event) => {
  const item = event.target instanceof Element && event.target.matches(".entry, .bar") ? event.target.parentElement : null;
  const beside = { ArrowDown: item?.nextElementSibling, ArrowUp: item?.previousElementSibling }[event.key]?.querySelector("button");
  if (!beside) return;
  event.preventDefault();
  beside.focus();
  if (beside.matches(".entry")) beside.click();
});
