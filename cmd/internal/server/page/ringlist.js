// The entries of a list of rings or paths.

/** @import { Cycle, Exact } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @import { Changes } from "./state.js" */
import { button, joined, make } from "./dom.js";
import { amount, amountColumn, currencyOf, grouped, name, plural, span } from "./format.js";
import { address, go, hasEnds } from "./state.js";
import { stepsOf } from "./timeline.js";

/** @typedef {Cycle & {flow?: Exact, same?: string}} Ring one that netting has cleared has a flow */

/** Of a ring that has more vertices and also more letters, the list names the first two and the last. */
const [mostNamed, mostLetters] = [5, 50];

/**
 * Returns a vertex's name, with the properties that the query asks to show.
 * @param {Cycle} cycle
 * @param {string} vertex
 * @param {string} arrow
 */
function stopOf(cycle, vertex, arrow) {
  const wanted = address().getAll("show");
  const properties = Object.entries(cycle.vertex_properties?.[cycle.vertices.indexOf(vertex)] ?? {});
  const values = properties.filter(([property]) => wanted.includes(property) || wanted.includes("all")).map(([, value]) => name(value));
  return make("span.stop", name(vertex), values.length > 0 && make("span.quiet", " (", ...joined(values, ", "), ")"), make("span.quiet", ` ${arrow}`));
}

/** @param {Cycle} cycle */
function stopsOf(cycle) {
  const vertices = hasEnds() ? cycle.vertices : stepsOf(cycle).map(({ from }) => from);
  const ending = hasEnds() ? "" : "↩";
  const stops = vertices.map((vertex, i) => stopOf(cycle, vertex, i + 1 < vertices.length ? "→" : ending));
  const leftOut = stops.length - 3;
  if (stops.length > mostNamed && vertices.join(" → ").length > mostLetters) stops.splice(2, leftOut, make("span.stop.quiet", `${grouped(leftOut)} more →`));
  return joined(stops, " ");
}

/** @typedef {{number: number, changes: Changes, note?: Child}} Place a ring's number, and the changes that choose it */

/**
 * Places rings by their rows.
 * @param {number} first the number of the first
 * @returns {(ring: Ring, row: number) => Place}
 */
export const numberedFrom = (first) => (_, row) => ({ number: first + row, changes: { ring: row + 1 } });

/**
 * @template {Ring} Listed
 * @param {Listed[]} rings
 * @param {(ring: Listed, row: number) => Place} placeOf
 */
export function ringEntries(rings, placeOf) {
  const [sum, smallest, flow] = /** @type {const} */ (["sum", "min_amount", "flow"]).map((measure) => amountColumn(rings.map((ring) => ring[measure])));
  return rings.map((ring, i) => {
    const [currency, { number, changes, note }] = [currencyOf(ring.edges), placeOf(ring, i)];
    const measures = joined([
      note,
      ring.flow !== undefined && make("span", "clears ", flow(ring.flow, ring.same), " on each edge"),
      ring.sum !== undefined && make("span", "total ", sum(ring.sum, currency)),
      ring.product !== undefined && make("span", "product ", amount(ring.product)),
      ring.min_amount !== undefined && make("span", "smallest ", smallest(ring.min_amount, currency)),
      ring.span !== undefined && make("span", "within ", span(ring.span)),
      Number(ring.choices) > 1 && make("span", plural(ring.choices ?? 0, "choice")),
    ], " · ");
    const entry = button("entry", () => go(changes), make("span.rank", grouped(number)), make("span", ...stopsOf(ring), make("small", ...measures)));
    entry.dataset.place = String(number);
    return make("li", entry);
  });
}
