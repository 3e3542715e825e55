// Opens a graph, and asks for its first rings at once.

/** @import { Graph, Period, Rule } from "./api.js" */
import { ask, prefetch } from "./api.js";
import { ringsPath } from "./questions.js";
import { address, firstQuestion, given, hasEnds, opened, rewrite } from "./state.js";

async function open() {
  /** @type {[{graphs: string[]}, {rules: Rule[]}]} */
  const [{ graphs }, { rules }] = await Promise.all([ask("graphs"), ask("rules")]);
  if (graphs.length === 0) throw new Error("The database has no graph yet. Stop the server and run lcdb load.");
  const name = given("graph") || (graphs.includes("default") ? "default" : graphs[0]);
  const path = `graphs/${encodeURIComponent(name)}`;
  return { path, graph: /** @type {Graph} */ (await ask(path)), graphs, rules };
}

/** Gives an address that has no length a first question, or only a length if it has rules of its own. */
function completeQuestion() {
  if (address().has("max_length")) return;
  const asked = opened.rules.some((rule) => !["vertex", "ends"].includes(rule.kind) && address().has(rule.name));
  const first = firstQuestion();
  rewrite(asked ? { max_length: first.max_length } : { ...first, ...(hasEnds() ? { min_length: "" } : {}) });
}

/** Makes the address say what will be shown. */
export function completeAddress() {
  completeQuestion();
  if (hasEnds() && given("view") !== "paths") rewrite({ view: "paths" });
  // Cycles of one length all tie in an order by length, and putting ties in order means finding every one.
  for (const order of ["lowest", "highest"]) {
    if (given(order) === "length" && given("min_length") === given("max_length")) rewrite({ [order]: "" });
  }
}

/** @type {ReturnType<typeof open> | undefined} */
let early = open().then((description) => {
  Object.assign(opened, description);
  completeAddress();
  if (!given("view")) prefetch(ringsPath());
  return description;
});

/** Settles once the first rings have been asked for. */
export const firstAsked = Promise.allSettled([early]);

/** Returns what the server says about the graph of the address. */
export async function openGraph() {
  const opening = early ?? open();
  early = undefined;
  const description = await opening;
  return { ...description, period: /** @type {Period} */ (await ask(`${description.path}/period`)) };
}
