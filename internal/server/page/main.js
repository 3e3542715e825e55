// The page's state is its address: every search changes the address, and then shows what it says.

/** @import { Counts, Graph, Page, Progress, Score } from "./api.js" */
import { NeedsToken, ask, request } from "./api.js";
import { find, grouped, part, save, showCounts, showGraph, showPage, showTop } from "./view.js";

const pageSize = 12;
const mostDownloaded = 100_000;
const form = find("query", HTMLFormElement);

let running = new AbortController();
let graphPath = "";
/** The query that the counts and the ranking belong to. */
let summarized = "";
/** @type {Page | undefined} */
let page;

const address = () => new URLSearchParams(location.search);

/** @param {Record<string, string | number>} [extra] */
function queryString(extra = {}) {
  const query = address();
  for (const own of ["graph", "cursor", "page"]) query.delete(own);
  for (const [name, value] of Object.entries(extra)) query.set(name, String(value));
  return query.toString();
}

/**
 * @param {URLSearchParams} target
 * @param {string[]} [trail] the cursors of the pages before
 */
function go(target, trail = []) {
  history.pushState(trail, "", `?${target}`);
  void attempt(show);
}

/** @param {Record<string, string>} changes */
function refine(changes) {
  const target = new URLSearchParams(queryString(changes));
  if (address().has("graph")) target.set("graph", address().get("graph") ?? "");
  go(target);
}

/** @param {string} vertex */
const visit = (vertex) => refine({ through: vertex });

/** @param {Progress} progress */
function showProgress({ cycles, done }) {
  const bar = find("progress", HTMLProgressElement);
  if (Number(done) > 0) bar.value = Number(done);
  else bar.removeAttribute("value");
  part("so-far").textContent = Number(cycles) > 0 ? `${grouped(cycles)} cycles so far` : "Searching…";
}

/**
 * Runs work in place of whatever is running, with progress, a way to stop, and its error.
 * @param {(signal: AbortSignal) => Promise<void>} work
 */
async function attempt(work) {
  running.abort();
  const own = (running = new AbortController());
  const reveal = setTimeout(() => (part("working").hidden = false), 250);
  showProgress({ cycles: 0, done: 0 });
  part("problem").hidden = true;
  document.body.setAttribute("aria-busy", "true");
  try {
    await work(own.signal);
  } catch (error) {
    if (own !== running) return;
    part("login").hidden = !(error instanceof NeedsToken);
    const message = own.signal.aborted ? "Stopped. A shorter length, a vertex or a window makes a search faster." : /** @type {Error} */ (error).message;
    Object.assign(part("problem"), { textContent: message, hidden: !message });
    if (part("total").textContent === "Counting…") part("total").textContent = "Not counted";
  } finally {
    clearTimeout(reveal);
    if (own === running) {
      part("working").hidden = true;
      document.body.removeAttribute("aria-busy");
    }
  }
}

/**
 * Chooses the graph, and fills the form from the address or, if that has no query, with a first one.
 * @param {AbortSignal} signal
 * @returns {Promise<Graph>}
 */
async function openGraph(signal) {
  const { graphs } = /** @type {{graphs: string[]}} */ (await ask("graphs", signal));
  if (graphs.length === 0) throw new Error("The database has no graph yet. Stop the server and run lcdb load.");
  const name = address().get("graph") ?? (graphs.includes("default") ? "default" : graphs[0]);
  const chooser = find("graph", HTMLSelectElement);
  chooser.replaceChildren(...graphs.map((each) => new Option(each, each, false, each === name)));
  chooser.hidden = chooser.disabled = graphs.length === 1;
  graphPath = `graphs/${encodeURIComponent(name)}`;
  const graph = /** @type {Graph} */ (await ask(graphPath, signal));
  showGraph(graph);

  const given = address();
  if (!given.has("max_length")) {
    given.set("max_length", "4");
    if (graph.with_time > 0) given.set("chronological", "true");
    else if (graph.with_amount + graph.with_label > 0) given.set("per_edge", "true");
    history.replaceState([], "", `?${given}`);
  }
  for (const input of form.querySelectorAll("input")) {
    if (input.type === "checkbox") input.checked = given.get(input.name) === "true";
    else input.value = given.get(input.name) ?? "";
  }
  return graph;
}

/** @param {AbortSignal} signal */
async function show(signal) {
  part("results").hidden ||= summarized !== graphPath + queryString();
  const graph = await openGraph(signal);
  const fresh = summarized !== graphPath + queryString();
  if (fresh) {
    summarized = "";
    part("total").textContent = "Counting…";
    for (const id of ["lengths", "top"]) part(id).replaceChildren();
  }
  const cursor = address().get("cursor") ?? "";
  page = /** @type {Page} */ (await ask(`${graphPath}/page?${queryString({ limit: pageSize, cursor, progress: "true" })}`, signal, showProgress));
  part("results").hidden = false;
  showPage(page, graph, visit);
  showHeading(page);
  if (!fresh) return;

  const query = queryString({ progress: "true" });
  showCounts(/** @type {Counts} */ (await ask(`${graphPath}/count?${query}`, signal, showProgress)), (length) => refine({ min_length: length, max_length: length }));
  showTop(/** @type {Score[]} */ (await ask(`${graphPath}/top?${query}&n=12`, signal, showProgress)), visit);
  summarized = graphPath + queryString();
}

/** @param {Page} shown */
function showHeading({ cycles, next, picture }) {
  const before = (Math.max(1, Number(address().get("page")) || 1) - 1) * pageSize;
  const through = address().has("through") ? ` through ${address().get("through")}` : "";
  document.title = `Cycles${through} · lcdb`;
  part("found-title").textContent = cycles.length > 0 ? `Cycles ${before + 1} to ${before + cycles.length}${through}` : `No cycles${through}`;
  Object.assign(part("empty"), {
    hidden: cycles.length > 0,
    textContent: `No cycle of at most ${address().get("max_length")} edges meets these conditions. Allow longer cycles, or loosen a rule.`,
  });
  for (const [id, usable] of Object.entries({ previous: before > 0, next, csv: cycles.length > 0, svg: picture })) {
    find(id, HTMLButtonElement).disabled = !usable;
  }
}

/**
 * @param {string} cursor
 * @param {number} number
 * @param {string[]} trail
 */
function turnPage(cursor, number, trail) {
  const target = address();
  target.set("cursor", cursor);
  target.set("page", String(cursor ? number : 1));
  go(target, trail);
}

part("next").addEventListener("click", () =>
  turnPage(page?.next ?? "", (Number(address().get("page")) || 1) + 1, [...(history.state ?? []), address().get("cursor") ?? ""]));
part("previous").addEventListener("click", () =>
  turnPage(history.state?.at(-1) ?? "", Number(address().get("page")) - 1, history.state?.slice(0, -1) ?? []));

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const target = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (value !== "") target.set(name, form.querySelector(`[name=${name}][type=checkbox]`) ? "true" : String(value));
  }
  summarized = "";
  go(target);
});
part("graph").addEventListener("change", () => go(new URLSearchParams({ graph: find("graph", HTMLSelectElement).value })));

part("through").addEventListener("input", async () => {
  const input = find("through", HTMLInputElement);
  const prefix = input.value;
  // Without completion the field still works, and a search reports whatever is wrong.
  const { vertices } = /** @type {{vertices: string[]}} */ (await ask(`${graphPath}/vertices?${new URLSearchParams({ prefix })}`).catch(() => ({ vertices: [] })));
  if (input.value === prefix) part("names").replaceChildren(...vertices.map((name) => new Option("", name)));
});

part("csv").addEventListener("click", () => attempt(async (signal) => {
  const content = await (await request(`${graphPath}/cycles?${queryString({ format: "csv", limit: mostDownloaded })}`, signal)).blob();
  const capped = (await content.slice(-1 << 20).text()).includes(`\n${mostDownloaded},`);
  save(content, capped ? `first-${mostDownloaded}-cycles.csv` : "cycles.csv");
  if (capped) throw new Error(`The file holds the first ${grouped(mostDownloaded)} cycles. For all of them, run lcdb cycles --format csv.`);
}));
part("svg").addEventListener("click", () => save(new Blob([page?.picture?.svg ?? ""], { type: "image/svg+xml" }), "cycles.svg"));
part("stop").addEventListener("click", () => running.abort());
part("login").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", find("token", HTMLInputElement).value);
  part("login").hidden = true;
  void attempt(show);
});
window.addEventListener("popstate", () => attempt(show));
void attempt(show);
