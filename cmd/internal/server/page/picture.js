// Shows a picture that the server has drawn, and marks things in it. A view gives its own picture and its marks.
// A picture with added vertices may cover that one, and then gets the same marks.

/** @import { Picture, Properties } from "./api.js" */
/** @import { Step } from "./timeline.js" */
import { fit } from "./camera.js";
import { addCaption } from "./captions.js";
import { coloring } from "./colors.js";
import { fill, find, make, part, save } from "./dom.js";
import { amountColumn, instant } from "./format.js";
import { address, given, go, isOn, openVertex, opened } from "./state.js";

/**
 * known holds the properties of all vertices of the list, so that a value keeps its color from one drawing to the next.
 * @typedef {Picture & {known?: Map<string, Properties | undefined>}} Drawing
 */

const frame = part("picture");
/** @type {Drawing | Node | string} */
let own = "";
/** @type {Drawing | undefined} */
let cover;
/** @type {Drawing | undefined} */
let shown;
/** @type {Step[] | undefined} */
let focus;
/** @type {{from: string, to: string}[]} */
let cut = [];

/** @param {"vertex" | "arrow"} kind */
const shapes = (kind) => [.../** @type {NodeListOf<SVGGElement>} */ (frame.querySelectorAll(`.${kind}`))];

/**
 * Shows a view's own picture.
 * @param {Drawing | Node | string} content a drawing, or what to say in its place
 * @param {Step[]} [forward] the ring or path to bring forward
 */
export function showPicture(content, forward) {
  [own, focus, cut] = [content, forward, []];
  draw();
}

/** @param {Drawing | undefined} drawing */
export function coverPicture(drawing) {
  if (drawing === cover) return;
  cover = drawing;
  draw();
}

/** Returns the vertices of the ring or path that is brought forward, and of merged ones the members. */
export const focusedVertices = () => focus?.flatMap(({ edge }) => [edge.from, edge.to]) ?? [];

function draw() {
  const content = cover ?? own;
  shown = typeof content === "string" || content instanceof Node ? undefined : content;
  // The server has escaped the names in it, and the page's policy would run no script from it.
  fill(frame, shown ? new DOMParser().parseFromString(shown.svg, "image/svg+xml").documentElement : make("p", /** @type {Node} */ (content)));
  frame.firstElementChild?.setAttribute("aria-label", "The vertices and edges that are listed below");
  for (const id of ["zoom-in", "zoom-out", "fit", "svg"]) find(id, HTMLButtonElement).disabled = !shown;
  frame.classList.toggle("focused", Boolean(focus && !cover));
  decorate();
  markCut(cut);
  if (focus && shown) bringForward(focus);
  fit();
}

/**
 * Returns the shape of a pair. An undirected ring of two has two, and so those that are taken are passed over.
 * @param {{from: string, to: string}} pair
 * @param {string} taken the class of those that are
 */
function arrowOf({ from, to }, taken) {
  return shapes("arrow").find((shape, i) => {
    const [tail, head] = shown?.ends[i].map((end) => shown?.names[end]) ?? [];
    return !shape.classList.contains(taken) && ((tail === from && head === to) || (opened.graph.undirected && tail === to && head === from));
  });
}

/** @param {Step[]} steps */
function bringForward(steps) {
  const amount = amountColumn(steps.map(({ edge }) => edge.amount));
  const captions = steps.map(({ edge }) => (edge.amount === undefined ? "" : amount(edge.amount, "").textContent));
  const pairs = steps.map((step) => (cover ? step.edge : step));
  const vertices = pairs.flatMap(({ from, to }) => [from, to]);
  shapes("vertex").forEach((shape, i) => shape.classList.toggle("chosen", vertices.includes(shown?.names[i] ?? "")));
  const times = steps.map(({ edge }) => (edge.time === undefined ? NaN : instant(edge.time)));
  const isOrdered = isOn("chronological") || new Set(times).size > 1;
  const first = isOrdered && steps.length > 1 ? times.indexOf(Math.min(...times)) : -1;
  pairs.forEach((pair, i) => {
    const shape = arrowOf(pair, "chosen");
    shape?.classList.add("chosen");
    const line = shape?.querySelector("path");
    if (line && (captions[i] || i === first)) addCaption(line, captions[i], i === first);
  });
}

/** @param {typeof cut} pairs */
export function markCut(pairs) {
  cut = pairs;
  for (const pair of pairs) arrowOf(pair, "cut")?.classList.add("cut");
}

/** Colors the vertices, and marks the one whose panel is open. */
export function decorate() {
  const isMergedGroup = given("view") === "groups" && given("merge_by"); // which comes without properties
  const property = isMergedGroup ? "" : given("color");
  const properties = isMergedGroup ? [] : opened.graph.vertex_properties ?? [];
  if (document.activeElement !== part("color")) {
    fill(part("color"), new Option("nothing", ""), ...properties.map((each) => new Option(each, each)));
  }
  find("color", HTMLSelectElement).value = property;
  part("coloring").hidden = properties.length === 0;

  const known = shown?.known ?? new Map(shown?.names.map((vertex, i) => [vertex, shown?.vertex_properties?.[i]]));
  const vertices = [...known.keys()];
  const values = [...known.values()].map((each) => (each && Object.hasOwn(each, property) ? each[property] : undefined));
  const { colors, legend } = property ? coloring(values) : { colors: [], legend: [] };
  shapes("vertex").forEach((shape, i) => {
    shape.style.setProperty("--fill", colors[vertices.indexOf(shown?.names[i] ?? "")] ?? "");
    shape.classList.toggle("open", shown?.names[i] === given("vertex"));
    shape.classList.toggle("added", address().getAll("added").includes(shown?.names[i] ?? ""));
  });
  fill(part("legend"), ...legend.map(([label, color]) => {
    const item = make("li", label);
    item.style.setProperty("--fill", color);
    return item;
  }));
}

frame.addEventListener("click", ({ target }) => {
  const shape = target instanceof Element ? target.closest(".vertex") : null;
  if (shape && shown) openVertex(shown.names[Number(shape.getAttribute("data-vertex"))]);
});
part("color").addEventListener("change", () => go({ color: find("color", HTMLSelectElement).value }));
part("svg").addEventListener("click", () => save(new Blob([shown?.svg ?? ""], { type: "image/svg+xml" }), "cycles.svg"));
