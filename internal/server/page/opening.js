// Opens a graph. This module needs few others and runs as soon as it has loaded, so that the server can search
// for the first rings while the browser is still loading the rest of the page.

/** @import { Graph, Period, Rule } from "./api.js" */
import { ask, prefetch } from "./api.js";
import { address, firstQuestion, given, opened, rewrite, ringsPath } from "./state.js";

async function open() {
  /** @type {[{graphs: string[]}, {rules: Rule[]}]} */
  const [{ graphs }, { rules }] = await Promise.all([ask("graphs"), ask("rules")]);
  if (graphs.length === 0) throw new Error("The database has no graph yet. Stop the server and run lcdb load.");
  const name = given("graph") || (graphs.includes("default") ? "default" : graphs[0]);
  const path = `graphs/${encodeURIComponent(name)}`;
  /** @type {[Graph, Period]} */
  const [graph, period] = await Promise.all([ask(path), ask(`${path}/period`)]);
  return { path, graph, graphs, period, rules };
}

/** Gives an address that has no length a first question, or only a length if it has rules of its own. */
export function completeAddress() {
  if (address().has("max_length")) return;
  const asked = opened.rules.some((rule) => rule.kind !== "vertex" && address().has(rule.name));
  const first = firstQuestion();
  rewrite(asked ? { max_length: first.max_length } : first);
}

/** @type {Promise<typeof opened> | undefined} */
let early = open().then((description) => {
  Object.assign(opened, description);
  completeAddress();
  if (!given("view")) prefetch(ringsPath());
  return description;
});
early.catch(() => {}); // whoever asks for it reports the error

/** Returns what the server says about the graph of the address. */
export function openGraph() {
  const description = early ?? open();
  early = undefined;
  return description;
}
