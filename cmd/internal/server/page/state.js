// The page's state is its address: every action changes the address, and the page then shows what it says.
// The address holds the query's fields, as the API takes them, and these of the page:
//
//   graph, view      which graph, and which list
//   cursor, page     which page of rings
//   ring, group      the chosen row of the list, from 1
//   choice           the chosen choice of edges, from 1; 0 lists them and chooses none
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

/** @typedef {Record<string, string | number | string[]>} Changes an empty value takes the field away */

/**
 * @param {URLSearchParams} fields
 * @param {Changes} changes
 */
function changed(fields, changes) {
  for (const [name, values] of Object.entries(changes)) {
    fields.delete(name);
    for (const value of [values].flat()) {
      if (value !== "") fields.append(name, String(value));
    }
  }
  return fields;
}

/**
 * Returns the path that puts the address's query to a route of the graph, without the rules that it does not take.
 * @param {string} route
 * @param {Changes} [changes]
 * @param {string} [like] the route whose rules count
 */
export function pathOf(route, changes = {}, like = route) {
  const takes = (/** @type {string} */ name) => opened.rules.some((rule) => rule.name === name && rule.routes.includes(like));
  const query = new URLSearchParams([...address()].filter(([name]) => takes(name)));
  return `${opened.path}/${route}?${changed(query, changes)}`;
}

export const pageSize = 20;
export const pageNumber = () => Math.max(1, Number(given("page")) || 1);
export const rowsBefore = () => (pageNumber() - 1) * pageSize;
export const rowsLeft = () => (Number(given("limit")) || Infinity) - rowsBefore();

/** Returns the path of the address's page of rings. The picture needs all properties, to color by any. */
export function ringsPath() {
  const show = opened.graph.vertex_properties ? including("show", "all") : address().getAll("show");
  return pathOf("page", { limit: Math.min(pageSize, rowsLeft()), cursor: given("cursor"), show, bare: "true", progress: "true" });
}

/**
 * Changes the address without a step in the history, and shows nothing.
 * @param {Changes} changes
 */
export const rewrite = (changes) => history.replaceState(history.state, "", `?${changed(address(), changes)}`);

/**
 * @param {Changes} changes
 * @param {{trail?: string[]}} [kept] the trail is the cursors of the pages before
 */
export function go(changes, { trail = history.state ?? [] } = {}) {
  const target = `?${changed(address(), changes)}`;
  history[target === location.search ? "replaceState" : "pushState"](trail, "", target);
  window.dispatchEvent(new PopStateEvent("popstate"));
}

/** What points into one result, and means nothing in the next. */
export const noSelection = { cursor: "", page: "", ring: "", group: "", choice: "", whole: "", added: "" };

/** @param {Changes} changes to the query */
export const refine = (changes) => go({ ...noSelection, ...changes }, { trail: [] });

/**
 * Returns the values of a field that repeats, with one more.
 * @param {string} name
 * @param {string} value
 */
export const including = (name, value) => [...new Set([...address().getAll(name), value])];

/** Whether the query asks for paths. */
export const hasEnds = () => Boolean(given("from") || given("to"));

/** A query with an end belongs to the view of paths. */
export const currentView = () => (hasEnds() ? "paths" : given("view"));

/**
 * Returns the changes that lead to a view. A single edge is a path worth seeing, though as a ring it is not.
 * @param {string} view
 * @returns {Changes}
 */
export function towards(view) {
  const usual = String(firstQuestion().min_length);
  if (view === "paths") return { ...noSelection, view, min_length: given("min_length") === usual ? "" : given("min_length") };
  if (currentView() !== "paths") return { ...noSelection, view };
  return { ...noSelection, view, from: "", to: "", min_length: given("min_length") || usual };
}

/** @param {string} vertex */
export const openVertex = (vertex) => go({ vertex, skip: "" });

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
  const { edges, vertices, undirected, with_time, with_amount, with_label } = opened.graph;
  const sparse = edges <= 10 * vertices && edges <= 1e6;
  return {
    max_length: sparse ? 6 : 4,
    min_length: undirected ? 3 : with_time + with_amount > 0 ? 2 : "",
    chronological: with_time > 0 ? "true" : "",
    distinct: with_time + with_amount + with_label > 0 ? "true" : "",
    highest: with_amount > 0 ? "min-amount" : "",
    lowest: with_amount > 0 ? "" : with_time > 0 ? "span" : "length",
  };
}
