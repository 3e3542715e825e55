// Shows a picture that the server has drawn, and marks things in it.

/** @import { Properties } from "./api.js" */
import { fit } from "./camera.js";
import { coloring } from "./colors.js";
import { fill, find, make, part, save } from "./dom.js";
import { given, go, opened } from "./state.js";

/**
 * known holds the properties of all vertices of the list, so that a value keeps its color from one drawing to the next.
 * @typedef {{svg: string, names: string[], known: Map<string, Properties | undefined>}} Drawing
 */

const frame = part("picture");
/** @type {Drawing | undefined} */
let shown;

/** @param {"vertex" | "arrow"} kind */
const shapes = (kind) => [.../** @type {NodeListOf<SVGGElement>} */ (frame.querySelectorAll(`.${kind}`))];

/** @param {Drawing | Node | string} content a drawing, or what to say in its place */
export function showPicture(content) {
  shown = typeof content === "string" || content instanceof Node ? undefined : content;
  // The server has escaped the names in it, and the page's policy would run no script from it.
  fill(frame, shown ? new DOMParser().parseFromString(shown.svg, "image/svg+xml").documentElement : make("p", /** @type {Node} */ (content)));
  frame.firstElementChild?.setAttribute("aria-label", "The vertices and edges that are listed below");
  frame.classList.remove("focused");
  for (const id of ["zoom-in", "zoom-out", "fit", "svg"]) find(id, HTMLButtonElement).disabled = !shown;
  decorate();
  fit();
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

  const vertices = [...shown?.known.keys() ?? []];
  const values = [...shown?.known.values() ?? []].map((own) => (own && Object.hasOwn(own, property) ? own[property] : undefined));
  const { colors, legend } = property ? coloring(values) : { colors: [], legend: [] };
  shapes("vertex").forEach((shape, i) => {
    shape.style.setProperty("--fill", colors[vertices.indexOf(shown?.names[i] ?? "")] ?? "");
    shape.classList.toggle("open", shown?.names[i] === given("vertex"));
  });
  fill(part("legend"), ...legend.map(([label, color]) => {
    const item = make("li", label);
    item.style.setProperty("--fill", color);
    return item;
  }));
}

/**
 * Brings one ring forward, and turns the camera to it.
 * @param {string[]} vertices
 * @param {Map<number, string>} captions by the numbers of its arrows
 */
export function focusOn(vertices, captions) {
  frame.classList.add("focused");
  for (const old of frame.querySelectorAll(".caption")) old.remove();
  shapes("vertex").forEach((shape, i) => shape.classList.toggle("chosen", vertices.includes(shown?.names[i] ?? "")));
  shapes("arrow").forEach((shape, i) => {
    shape.classList.toggle("chosen", captions.has(i));
    const line = shape.querySelector("path");
    if (!captions.get(i) || !line) return;
    const { x, y } = line.getPointAtLength(line.getTotalLength() / 2);
    addCaption(captions.get(i) ?? "", x, y);
  });
  fit(".vertex.chosen, .arrow.chosen");
}

/**
 * @param {string} text
 * @param {number} x of its center
 * @param {number} y
 */
function addCaption(text, x, y) {
  const space = "http://www.w3.org/2000/svg";
  const [caption, back, label] = [document.createElementNS(space, "g"), document.createElementNS(space, "rect"), document.createElementNS(space, "text")];
  caption.setAttribute("class", "caption");
  caption.setAttribute("transform", `translate(${x} ${y + 4})`);
  frame.firstElementChild?.append(fill(caption, back, fill(label, text)));
  const width = label.getComputedTextLength() + 8;
  for (const [name, value] of Object.entries({ x: -width / 2, y: -13, width, height: 18, rx: 4 })) back.setAttribute(name, String(value));
}

/** @param {(arrow: number) => boolean} isCut */
export function markCut(isCut) {
  shapes("arrow").forEach((shape, i) => shape.classList.toggle("cut", isCut(i)));
}

frame.addEventListener("click", ({ target }) => {
  const shape = target instanceof Element ? target.closest(".vertex") : null;
  if (shape && shown) go({ vertex: shown.names[Number(shape.getAttribute("data-vertex"))] });
});
part("color").addEventListener("change", () => go({ color: find("color", HTMLSelectElement).value }));
part("svg").addEventListener("click", () => save(new Blob([shown?.svg ?? ""], { type: "image/svg+xml" }), "cycles.svg"));
