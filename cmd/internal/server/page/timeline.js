// The edges of one cycle as a table, in which each time also has its place on a line.

/** @import { Cycle, Edge } from "./api.js" */
/** @import { Column } from "./table.js" */
import { make } from "./dom.js";
import { amountColumn, currencyOf, detailsOf, instant, name, time, vertexLink } from "./format.js";
import { hasEnds, isChronological, opened } from "./state.js";
import { table } from "./table.js";

/** @typedef {{from: string, to: string, edge: Edge}} Step the ends of its edge differ from its own between merged vertices */

/**
 * Returns the steps of a cycle or a path. Those of a chronological cycle begin with the earliest.
 * @param {Cycle} cycle
 * @returns {Step[]}
 */
export function stepsOf({ vertices, edges }) {
  const steps = vertices.slice(0, hasEnds() ? -1 : undefined).map((from, i) => {
    const to = vertices[(i + 1) % vertices.length];
    return { from, to, edge: edges?.[i] ?? { from, to } };
  });
  if (hasEnds() || !isChronological()) return steps;
  // In an undirected graph, times may rise against the direction in which the cycle is written.
  const backward = steps.map(({ from, to, edge }) => ({ from: to, to: from, edge: { ...edge, from: edge.to, to: edge.from } })).reverse();
  return fromEarliest(steps) ?? fromEarliest(backward) ?? steps;
}

/**
 * Turns a ring of steps so that its times rise, if that can be done.
 * @param {Step[]} steps
 */
function fromEarliest(steps) {
  const times = steps.map(({ edge }) => instant(edge.time ?? 0));
  const falls = [...times.keys()].filter((i) => times[i] < (times.at(i - 1) ?? 0));
  return falls.length > 1 ? undefined : [...steps.slice(falls[0] ?? 0), ...steps.slice(0, falls[0] ?? 0)];
}

/**
 * Returns, for each step, a dot at its time, and a bar for the wait since the step before.
 * @param {Step[]} steps
 */
function tracks(steps) {
  const times = steps.map(({ edge }) => (edge.time === undefined ? NaN : instant(edge.time)));
  const known = times.filter((each) => !Number.isNaN(each));
  const [first, last] = [Math.min(...known), Math.max(...known)];
  const shares = times.map((each) => (100 * (each - first)) / (last - first || 1));
  return shares.map((share, i) => {
    if (Number.isNaN(share)) return undefined;
    const track = make("div.track");
    track.style.setProperty("--at", `${share}%`);
    track.style.setProperty("--since", `${shares[i - 1] <= share ? shares[i - 1] : share}%`);
    return track;
  });
}

/** @param {Step[]} steps */
export function timeline(steps) {
  const [edges, dots] = [steps.map(({ edge }) => edge), tracks(steps)];
  const amount = amountColumn(edges.map((edge) => edge.amount));
  /** @type {Column<Edge>[]} */
  const columns = [
    { key: "step", title: "#", cell: (_, i) => String(i + 1) },
    { key: "from", title: "From", cell: (edge) => vertexLink(edge.from) },
    { key: "to", title: "To", cell: (edge) => vertexLink(edge.to) },
    { key: "amount", title: "Amount", cell: (edge) => edge.amount !== undefined && amount(edge.amount, currencyOf([edge])) },
    { key: "time", title: opened.period.steps ? "Time" : "Time (UTC)", cell: (edge) => edge.time !== undefined && time(edge.time) },
    { key: "line", title: "Timeline", cell: (_, i) => dots[i] },
    { key: "label", title: "Label", cell: (edge) => edge.label !== undefined && name(edge.label) },
  ];
  const used = columns.filter(({ cell }) => edges.some(cell)).map((column) => ({ ...column, kind: column.key }));
  const isBrief = edges.every((edge) => edge.from.length <= 8 && edge.label === undefined && !detailsOf(edge));
  return make(isBrief ? "div.timeline.brief" : "div.timeline", table(used, edges, { detailsOf }));
}
