// Shows a picture that the server has drawn, and marks things in it.

/** @import { Properties } from "./api.js" */
import { fit } from "./camera.js";
import { colouring } from "./colours.js";
import { fill, find, make, part, save } from "./dom.js";
import { given, go, opened } from "./state.js";

/** @typedef {{svg: string, names: string[], properties: (Properties | undefined)[]}} Drawing */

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

/** Colours the vertices, and marks the one whose panel is open. */
export function decorate() {
  const property = given("colour");
  const properties = opened.graph.vertex_properties ?? [];
  if (document.activeElement !== part("colour")) {
    fill(part("colour"), new Option("nothing", ""), ...properties.map((each) => new Option(each, each)));
  }
  find("colour", HTMLSelectElement).value = property;
  part("colouring").hidden = properties.length === 0;

  const values = (shown?.properties ?? []).map((own) => (own && Object.hasOwn(own, property) ? own[property] : undefined));
  const { colours, legend } = property ? colouring(values) : { colours: [], legend: [] };
  shapes("vertex").forEach((shape, i) => {
    shape.style.setProperty("--fill", colours[i] ?? "");
    shape.classList.toggle("open", shown?.names[i] === given("vertex"));
  });
  fill(part("legend"), ...legend.map(([label, colour]) => {
    const item = make("li", label);
    item.style.setProperty("--fill", colour);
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
    // Short of the middle, so that the captions of a mutual pair do not meet.
    const { x, y } = line.getPointAtLength((vertices.length === 2 ? 0.3 : 0.5) * line.getTotalLength());
    const caption = fill(document.createElementNS("http://www.w3.org/2000/svg", "text"), captions.get(i));
    caption.setAttribute("class", "caption chosen");
    caption.setAttribute("x", String(x));
    caption.setAttribute("y", String(y + 4));
    shape.parentNode?.append(caption);
  });
  fit(".chosen");
}

/** @param {(arrow: number) => boolean} isCut */
export function markCut(isCut) {
  shapes("arrow").forEach((shape, i) => shape.classList.toggle("cut", isCut(i)));
}

frame.addEventListener("click", ({ target }) => {
  const shape = target instanceof Element ? target.closest(".vertex") : null;
  if (shape && shown) go({ vertex: shown.names[Number(shape.getAttribute("data-vertex"))] });
});
part("colour").addEventListener("change", () => go({ colour: find("colour", HTMLSelectElement).value }));
part("svg").addEventListener("click", () => save(new Blob([shown?.svg ?? ""], { type: "image/svg+xml" }), "cycles.svg"));
