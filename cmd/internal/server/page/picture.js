// Shows a picture that the server has drawn, and marks things in it. A view gives its own picture and its marks.
// A picture with added vertices may cover that one, and then gets the same marks.

/** @import { Picture } from "./api.js" */
/** @import { Step } from "./timeline.js" */
import { fit, refitTexts } from "./camera.js";
import { addCaption } from "./captions.js";
import { colorOf } from "./colors.js";
import { fill, find, make, part, save } from "./dom.js";
import { amountColumn, instant } from "./format.js";
import { pictureFile } from "./picturefile.js";
import { address, given, isChronological, openVertex, opened } from "./state.js";

const frame = part("picture");
/** @type {Picture | Node | string} */
let own = "";
/** @type {Picture | undefined} */
let cover;
/** @type {Picture | undefined} */
let shown;
/** @type {Step[] | undefined} */
let focus;
/** @type {{from: string, to: string}[]} */
let cut = [];

/** @param {"vertex" | "arrow"} kind */
const shapes = (kind) => [.../** @type {NodeListOf<SVGGElement>} */ (frame.querySelectorAll(`.${kind}`))];

/**
 * Shows a view's own picture.
 * @param {Picture | Node | string} content a drawing, or what to say in its place
 * @param {Step[]} [forward] the ring or path to bring forward
 */
export function showPicture(content, forward) {
  [own, focus, cut] = [content, forward, []];
  draw();
}

/** @param {Picture | undefined} drawing */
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
  const isOrdered = isChronological() || new Set(times).size > 1;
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
  const added = address().getAll("added");
  const wasOpen = frame.querySelector(".open");
  shapes("vertex").forEach((shape, i) => {
    shape.style.setProperty("--fill", colorOf(shown?.vertex_properties?.[i]));
    shape.classList.toggle("open", shown?.names[i] === given("vertex"));
    shape.classList.toggle("added", added.includes(shown?.names[i] ?? ""));
  });
  if (frame.querySelector(".open") !== wasOpen) refitTexts(); // its name gets room first
}

frame.addEventListener("click", ({ target }) => {
  const shape = target instanceof Element ? target.closest(".vertex") : null;
  if (shape && shown) openVertex(shown.names[Number(shape.getAttribute("data-vertex"))]);
});
part("svg").addEventListener("click", () => save(pictureFile(/** @type {SVGSVGElement} */ (frame.firstElementChild)), `${given("view") || "cycles"}.svg`));
