// The panel of one vertex: its properties, its edges, its cycles under the query's rules, and its neighbors on them.

/** @import { Counts, Exact, Properties } from "./api.js" */
/** @import { Question } from "./questions.js" */
/** @import { Changes } from "./state.js" */
import { unlessMissing } from "./api.js";
import { wordsFor } from "./counts.js";
import { barItems, copy, definitions, fill, make, part } from "./dom.js";
import { grouped, name, visible } from "./format.js";
import { labelOf } from "./labels.js";
import { pathOf, rulesOf, watched } from "./questions.js";
import { address, countsRings, given, go, including, openVertex, opened, towards } from "./state.js";
import { showStatement } from "./statement.js";
import { Task } from "./tasks.js";

/**
 * @typedef {{vertex: string, cycles: Exact}} Neighbor
 * @typedef {{before: Neighbor[], after: Neighbor[]}} Neighbors
 */

const mostNeighbors = 8;
const panel = part("vertex");
const task = new Task({ staysStopped: true });
/** @type {Element | null} */
let opener = null;

/** @param {string} field */
const without = (field) => address().getAll(field).filter((each) => each !== given("vertex"));

/**
 * Returns the changes that list the rings through the open vertex. A shard of those has nothing to do with that shard of the list.
 * @returns {Changes}
 */
const searchThrough = () => ({ ...towards(""), through: given("vertex"), avoid: without("avoid"), shard: "", limit: "" });

export function showVertex() {
  const vertex = given("vertex");
  const hadFocus = panel.contains(document.activeElement);
  const moved = panel.hidden || part("vertex-name").textContent !== visible(vertex);
  if (vertex && moved && !hadFocus) opener = document.activeElement;
  panel.hidden = !vertex;
  const statement = showStatement();
  if (!vertex) {
    task.cancel();
    if (hadFocus && opener instanceof HTMLElement) opener.focus();
    return;
  }
  if (moved) {
    fill(part("vertex-name"), make("bdi", visible(vertex)));
    part("copy-name").textContent = "Copy name";
    if (!(document.activeElement instanceof HTMLInputElement)) panel.focus({ preventScroll: true });
    panel.scrollTop = 0;
    part("vertex-name").scrollIntoView({ block: "nearest" });
  }
  showQuestion({ route: "cycles", rules: searchThrough() }, vertex, statement);
}

/**
 * The panel counts just what its button Search through would list.
 * @param {Question} question
 * @param {string} vertex
 * @param {unknown} statement which is quick, and should not wait for a core
 */
function showQuestion(question, vertex, statement) {
  const path = pathOf(question, watched, "count");
  void task.run(path, async (ask) => {
    fill(part("vertex-cycles"), make("h3.waiting", "Counting…"));
    part("vertex-actions").hidden = false;
    fill(part("vertex-properties"));
    fill(part("vertex-neighbors"));
    /** @type {{properties: Properties} | undefined} */
    const own = await unlessMissing(ask(pathOf({ route: "vertex", own: { name: vertex } })));
    if (own && opened.graph.vertex_properties) showProperties(own.properties);
    await statement;
    /** @type {Counts | undefined} */
    const counts = own ? await ask(path) : await unlessMissing(ask(path)); // a merged vertex is none of the graph's, but has cycles
    part("vertex-actions").hidden = !counts;
    if (!counts) return void fill(part("vertex-cycles"), make("p", "The graph has no vertex of this name."));
    showCycles(counts, question);
    if (Number(counts.total) === 0 || !counts.complete) return;
    /** @type {Neighbors} */
    const neighbors = await ask(pathOf(question, { name: vertex, ...watched }, "neighbors"));
    // Cycles that go through a vertex and never name it go through the one that it is merged into.
    if (!given("merge_by") || neighbors.before.length + neighbors.after.length > 0) showNeighbors(neighbors);
    else fill(part("vertex-neighbors"), make("p.quiet", "These go through the vertex that it is merged into. Click that one in the picture for its neighbors."));
  });
}

/** @param {Properties} properties */
function showProperties(properties) {
  const entries = Object.entries(properties);
  fill(part("vertex-properties"), make("h3", "Properties"),
    entries.length > 0 ? definitions(entries.map(([property, value]) => [name(property), name(value)])) : make("p.quiet", "None"));
}

/**
 * Words the rules of the count, which the view's form may not show.
 * @param {Question} question
 */
function rulesText(question) {
  const used = rulesOf(question, "count");
  const bearing = opened.rules.filter((rule) => used.has(rule.name) && rule.name !== "through" && !["order", "work"].includes(rule.kind));
  return bearing.map((rule) => (rule.value ? `${labelOf(rule.name)} ${used.getAll(rule.name).map(visible).join(", ")}` : labelOf(rule.name))).join(" · ");
}

/**
 * @param {Counts} counts
 * @param {Question} question
 */
function showCycles(counts, question) {
  const words = wordsFor(counts, countsRings() ? "ring" : "cycle");
  const bars = Object.entries(counts.by_length).map(([length, count]) => ({
    label: `Length ${length}`, value: words.part(count), size: Number(count), action: () => go({ ...searchThrough(), min_length: length, max_length: length }),
  }));
  fill(part("vertex-cycles"), make("h3", `${words.total} through it`, words.reason), make("p.rules.quiet", rulesText(question)), make("ol", ...barItems(bars)));
}

/** @param {Neighbors} neighbors */
function showNeighbors({ before, after }) {
  const sides = opened.graph.undirected
    ? { "Neighbors": [...before, ...after].toSorted((a, b) => Number(b.cycles) - Number(a.cycles)) }
    : { "Neighbors before it": before, "Neighbors after it": after };
  fill(part("vertex-neighbors"), ...Object.entries(sides).flatMap(([title, all]) => {
    const items = barItems(/** @type {Neighbor[]} */ (all).slice(0, 1000).map(({ vertex, cycles }) => (
      { label: name(vertex), value: grouped(cycles), size: Number(cycles), action: () => openVertex(vertex) })));
    const rest = items.splice(mostNeighbors);
    return [
      make("h3", `${title} `, make("span.quiet", grouped(all.length))),
      make("ol", ...items),
      rest.length > 0 && make("details", make("summary", `${grouped(rest.length)} more`), make("ol", ...rest)),
    ];
  }));
}

part("search-through").addEventListener("click", () => go(searchThrough()));
for (const [end, other] of [["from", "to"], ["to", "from"]]) {
  part(`paths-${end}`).addEventListener("click", () => go(
    { ...towards("paths"), [end]: given("vertex"), [other]: without(other), through: without("through"), avoid: without("avoid") }));
}
part("avoid-vertex").addEventListener("click", () => go({
  ...(part("query").hidden ? towards("") : {}), // a rule must be in sight
  avoid: including("avoid", given("vertex")), through: without("through"), from: without("from"), to: without("to"), vertex: "",
}));
part("copy-name").addEventListener("click", async () => {
  const copied = await copy(given("vertex"));
  if (!copied) getSelection()?.selectAllChildren(part("vertex-name"));
  part("copy-name").textContent = copied ? "Copied" : "Press Ctrl-C";
});
part("close-vertex").addEventListener("click", () => go({ vertex: "" }));
for (const place of [panel, part("find")]) place.addEventListener("keydown", ({ key }) => key === "Escape" && go({ vertex: "" }));
