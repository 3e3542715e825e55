// The page's state is its address: every action changes the address, and the page then shows what it says.
// The address holds the query's fields, as the API takes them, and these of the page:
//
//   graph, view      which graph, and which list
//   page             which page of rings, from 1
//   ring, group      the chosen row of the list, from 1
//   choice           the chosen choice of edges, from 1; 0 lists them and chooses none
//   index, entry     whose log is followed, and the seq of its chosen entry
//   vertex           the vertex whose panel is open
//   edges_by, skip   the order of its edges, and how many come before their page
//   added            the vertices that have been added to the picture
//   rank_by          the order of the table of vertices
//   whole            the chosen group is drawn as far as a picture holds it
//   by_edge, weight  how to pack
//   among            the chosen ring is drawn among the others of its page
//   color, exact     how things look

/** @import { Graph, Period, Rule } from "./api.js" */

/** What the server has said about the open graph. */
export const opened = {
  path: "",
  graph: /** @type {Graph} */ ({}),
  graphs: /** @type {string[]} */ ([]),
  period: /** @type {Period} */ ({ steps: false }),
  rules: /** @type {Rule[]} */ ([]),
};

export const address = () => new URLSearchParams(location.search);

/** @param {string} name */
export const given = (name) => address().get(name) ?? "";

/** @param {string} name */
export const isOn = (name) => address().has(name) && !["false", "0"].includes(given(name));

/**
 * Returns a field as a whole number, or the least that it may be.
 * @param {string} name
 * @param {number} least
 */
export const numberIn = (name, least) => Math.max(least, Math.trunc(Number(given(name))) || least);

/** @typedef {Record<string, string | number | string[]>} Changes an empty value takes the field away */

/**
 * @param {URLSearchParams} fields
 * @param {Changes} changes
 */
export function changed(fields, changes) {
  for (const [name, values] of Object.entries(changes)) {
    fields.delete(name);
    for (const value of [values].flat()) {
      if (value !== "") fields.append(name, String(value));
    }
  }
  return fields;
}

const result = ["view", "rules", "by_edge", "weight"];

/**
 * What each field is about. It means nothing once one of its subjects has changed, and is then taken away, which in turn
 * counts as a change. So a field stands below its subjects. "rules" is any field of the query.
 */
const subjects = {
  from: ["view"], to: ["view"], by_edge: ["view"], weight: ["view"], rank_by: ["view"], among: ["view"], index: ["view"],
  page: result, group: result, entry: ["index"],
  ring: ["page"], whole: ["group"],
  choice: ["ring"], added: ["ring", "group", "entry"],
  edges_by: ["vertex"], skip: ["edges_by"],
};

/** @param {Changes} changes they hold, whatever happens to their subjects */
export function go(changes) {
  const [before, after] = [address(), changed(address(), changes)];
  const differs = (/** @type {string} */ name) => JSON.stringify(before.getAll(name)) !== JSON.stringify(after.getAll(name));
  const altered = new Set(Object.keys(changes).filter(differs));
  if (opened.rules.some((rule) => altered.has(rule.name))) altered.add("rules");
  for (const [field, own] of Object.entries(subjects)) {
    if (!own.some((subject) => altered.has(subject))) continue;
    altered.add(field);
    if (!(field in changes)) after.delete(field);
  }
  history[`?${after}` === location.search ? "replaceState" : "pushState"](null, "", `?${after}`);
  window.dispatchEvent(new PopStateEvent("popstate"));
}

/**
 * Changes the address without a step in the history, and shows nothing.
 * @param {Changes} changes
 */
export const rewrite = (changes) => history.replaceState(null, "", `?${changed(address(), changes)}`);

/**
 * Returns the values of a field that repeats, with one more.
 * @param {string} name
 * @param {string} value
 */
export const including = (name, value) => [...new Set([...address().getAll(name), value])];

export const hasEnds = () => Boolean(given("from") || given("to"));

/**
 * Returns the rules that a view sets by itself. A single edge is a path worth seeing, though as a ring it is not.
 * Debts in several currencies can only be netted apart.
 * @param {string} view
 * @returns {Record<string, string>}
 */
function defaultsOf(view) {
  const { several_currencies: areSeveral, currency_property: property = "" } = opened.graph;
  return { min_length: view === "paths" ? "" : String(firstQuestion().min_length), same: view === "net" && areSeveral ? property : "" };
}

/**
 * Returns the changes that lead to a view. A rule that is at this view's default takes that one's.
 * @param {string} view
 * @returns {Changes}
 */
export function towards(view) {
  const atDefault = Object.entries(defaultsOf(given("view"))).filter(([rule, value]) => given(rule) === value);
  return { view, ...Object.fromEntries(atDefault.map(([rule]) => [rule, defaultsOf(view)[rule]])) };
}

/** @param {string} vertex */
export const openVertex = (vertex) => go({ vertex });

export const loggedIndexes = () => opened.graph.indexes.filter((index) => index.log);

export const followedIndex = () => loggedIndexes().find(({ name }) => name === given("index") || !given("index"));

/** Whether times rise along the cycles of the list. */
export const isChronological = () => (given("view") === "live" ? / --chronological\b/.test(followedIndex()?.rules ?? "") : isOn("chronological"));

/** Names what the query finds. */
export const noun = () => (hasEnds() ? "path" : countsRings() ? "ring" : "cycle");

/** Whether the query's cycles are rings of vertices, and not choices of edges. */
export function countsRings() {
  const looksAtEdges = (/** @type {Rule} */ rule) =>
    rule.kind === "path" || rule.choices?.some((choice) => choice.reads && choice.value === given(rule.name));
  return isOn("distinct") || !opened.rules.some((rule) => looksAtEdges(rule) && (rule.value ? given(rule.name) : isOn(rule.name)));
}

/** A first question, which a graph of this kind is likely to answer quickly and well. */
export function firstQuestion() {
  const { edges, vertices, undirected, with_time, with_amount, with_label, several_currencies } = opened.graph;
  const sparse = edges <= 10 * vertices && edges <= 1e6;
  const byAmount = with_amount > 0 && !several_currencies;
  return {
    max_length: sparse ? 6 : 4,
    min_length: undirected ? 3 : with_time + with_amount > 0 ? 2 : "",
    chronological: with_time > 0 ? "true" : "",
    distinct: with_time + with_amount + with_label > 0 ? "true" : "",
    highest: byAmount ? "min-amount" : "",
    lowest: byAmount ? "" : with_time > 0 ? "span" : "length",
  };
}
