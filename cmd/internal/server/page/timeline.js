// The edges of one cycle as a table, in which each time also has its place on a line.

/** @import { Cycle, Edge } from "./api.js" */
/** @import { Child } from "./dom.js" */
import { definitions, make } from "./dom.js";
import { amountColumn, currencyOf, instant, name, time, vertexLink } from "./format.js";
import { hasEnds, isOn, opened } from "./state.js";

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
  if (hasEnds() || !isOn("chronological")) return steps;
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

/**
 * An edge's properties are folded, since they may be many and long.
 * @param {Edge} edge
 */
function propertiesOf({ properties }) {
  const entries = Object.entries(properties ?? {});
  if (entries.length === 0) return undefined;
  return definitions(entries.map(([property, value]) => [name(property), name(value)]));
}

/** @param {Step[]} steps */
export function timeline(steps) {
  const dots = tracks(steps);
  const amount = amountColumn(steps.map(({ edge }) => edge.amount));
  const zone = opened.period.steps ? "Time" : "Time (UTC)";
  /** @type {[string, string, (edge: Edge, i: number) => Child][]} */
  const columns = [
    ["step", "#", (_, i) => String(i + 1)],
    ["from", "From", (edge) => vertexLink(edge.from)],
    ["to", "To", (edge) => vertexLink(edge.to)],
    ["amount", "Amount", (edge) => edge.amount !== undefined && amount(edge.amount, currencyOf([edge]))],
    ["time", zone, (edge) => edge.time !== undefined && time(edge.time)],
    ["line", "Timeline", (_, i) => dots[i]],
    ["label", "Label", (edge) => edge.label !== undefined && name(edge.label)],
  ];
  const used = columns.filter(([, , cell]) => steps.some(({ edge }, i) => cell(edge, i)));
  const hasProperties = steps.some(({ edge }) => propertiesOf(edge));
  const rows = steps.flatMap(({ edge }, i) => {
    const row = make("tr", ...used.map(([kind, , cell]) => make(`td.${kind}`, cell(edge, i))));
    const properties = propertiesOf(edge);
    if (!properties) return [row];
    const folded = Object.assign(make("tr.properties", Object.assign(make("td", properties), { colSpan: used.length + 1 })), { hidden: true });
    const toggle = Object.assign(make("button.link.unfold", "More"), { type: "button", ariaExpanded: "false" });
    toggle.addEventListener("click", () => {
      folded.hidden = !folded.hidden;
      toggle.ariaExpanded = String(!folded.hidden);
    });
    row.append(make("td.more", toggle));
    return [row, folded];
  });
  const head = make("tr", ...used.map(([kind, title]) => make(`th.${kind}`, title)), hasProperties && make("td"));
  const brief = steps.every(({ edge }) => edge.from.length <= 8 && edge.label === undefined) && !hasProperties;
  return make(brief ? "div.frame.brief" : "div.frame", make("table.timeline", make("thead", head), make("tbody", ...rows)));
}
