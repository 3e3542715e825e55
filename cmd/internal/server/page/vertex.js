// The panel of one vertex: its properties, its edges, its cycles under the query's rules, and its neighbors on them.

/** @import { Counts, Exact, Properties } from "./api.js" */
/** @import { Asker } from "./tasks.js" */
import { totalOf } from "./counts.js";
import { barItems, copy, definitions, fill, make, part } from "./dom.js";
import { grouped, name, visible } from "./format.js";
import { address, countsRings, given, go, including, openVertex, opened, pathOf, refine, towards } from "./state.js";
import { showStatement } from "./statement.js";
import { Task } from "./tasks.js";

/**
 * @typedef {{vertex: string, cycles: Exact}} Neighbor
 * @typedef {{before: Neighbor[], after: Neighbor[]}} Neighbors
 */

const mostNeighbors = 8;
/** A shard of the search through one vertex has nothing to do with that shard of the list. */
const whole = { shard: "", from: "", to: "", progress: "true" };
const panel = part("vertex");
const task = new Task({ staysStopped: true });
/** @type {Element | null} */
let opener = null;

/** In the view of paths too, the panel counts the rings that the view of rings would list. */
const ringRules = () => ({ min_length: towards("").min_length ?? given("min_length") });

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
  fill(part("vertex-name"), make("bdi", visible(vertex)));
  if (moved) {
    part("copy-name").textContent = "Copy name";
    panel.focus({ preventScroll: true });
  }
  const path = pathOf("count", { ...whole, ...ringRules(), through: including("through", vertex), limit: "" });
  void task.run(path + vertex + given("exact"), async (ask) => {
    fill(part("vertex-cycles"), make("h3.waiting", "Counting…"));
    fill(part("vertex-properties"));
    fill(part("vertex-neighbors"));
    if (!given("merge_by")) await showProperties(ask, vertex); // a merged vertex has none
    await statement; // which is quick, and should not wait for a core
    if (address().getAll("avoid").includes(vertex)) {
      fill(part("vertex-cycles"), make("p.quiet", "The search avoids this vertex."));
      return;
    }
    /** @type {Counts} */
    const counts = await ask(path);
    showCycles(counts, vertex);
    if (Number(counts.total) === 0) return;
    /** @type {Neighbors} */
    const neighbors = await ask(pathOf("neighbors", { ...whole, ...ringRules(), name: vertex }));
    // Cycles that go through a vertex and never name it go through the one that it is merged into.
    if (given("merge_by") && neighbors.before.length + neighbors.after.length === 0) await showMember(ask, vertex);
    else showNeighbors(neighbors);
  });
}

/**
 * @param {Asker} ask
 * @param {string} vertex
 */
async function showProperties(ask, vertex) {
  if (!opened.graph.vertex_properties) return;
  /** @type {{properties: Properties}} */
  const { properties } = await ask(`${opened.path}/vertex?${new URLSearchParams({ name: vertex })}`);
  const entries = Object.entries(properties);
  fill(part("vertex-properties"), make("h3", "Properties"),
    entries.length > 0 ? definitions(entries.map(([property, value]) => [name(property), name(value)])) : make("p.quiet", "None"));
}

/**
 * @param {Asker} ask
 * @param {string} vertex
 */
async function showMember(ask, vertex) {
  fill(part("vertex-neighbors"), make("p.quiet", "These go through the vertex that it is merged into. Click that one in the picture for its neighbors."));
  await showProperties(ask, vertex);
}

/**
 * @param {Counts} counts
 * @param {string} vertex
 */
function showCycles(counts, vertex) {
  const bars = Object.entries(counts.by_length).map(([length, count]) => ({
    label: `Length ${length}`, value: grouped(count), size: Number(count),
    action: () => refine({ ...towards(""), through: including("through", vertex), min_length: length, max_length: length }),
  }));
  fill(part("vertex-cycles"), make("h3", `${totalOf(counts, countsRings() ? "ring" : "cycle")} through it`), make("ol", ...barItems(bars)));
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

/** @param {string} field */
const without = (field) => address().getAll(field).filter((each) => each !== given("vertex"));

part("search-through").addEventListener("click", () => refine({ ...towards(""), through: given("vertex"), avoid: without("avoid") }));
for (const [end, other] of [["from", "to"], ["to", "from"]]) {
  part(`paths-${end}`).addEventListener("click", () => refine(
    { ...towards("paths"), [end]: given("vertex"), [other]: without(other), through: without("through"), avoid: without("avoid") }));
}
part("avoid-vertex").addEventListener("click", () => refine({ avoid: including("avoid", given("vertex")), through: without("through"), vertex: "" }));
part("copy-name").addEventListener("click", async () => {
  const copied = await copy(given("vertex"));
  if (!copied) getSelection()?.selectAllChildren(part("vertex-name"));
  part("copy-name").textContent = copied ? "Copied" : "Press Ctrl-C";
});
part("close-vertex").addEventListener("click", () => go({ vertex: "" }));
panel.addEventListener("keydown", ({ key }) => key === "Escape" && go({ vertex: "" }));
