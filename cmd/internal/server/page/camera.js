// Pans and zooms the picture, by pointer, wheel and keyboard. It moves the drawing by a CSS transform, which
// the browser can do without drawing it again.

import { fitTexts } from "./captions.js";
import { part } from "./dom.js";

const frame = part("picture");
const [leastZoom, mostZoom, largestFitted, margin] = [0.02, 4, 1.2, 12];

/** The drawing's corner lies at x, y in the frame. */
let view = { x: 0, y: 0, zoom: 1 };
/** Whether the picture is fitted again when the frame changes its size, which holds until the user moves it. */
let isFitted = false;

/** @param {typeof view} next */
function moveTo(next) {
  if (isFitted || next.zoom !== view.zoom) fitTexts(next.zoom);
  view = next;
  frame.querySelector("svg")?.style.setProperty("transform", `translate(${view.x}px, ${view.y}px) scale(${view.zoom})`);
  frame.style.setProperty("--zoom", view.zoom.toPrecision(1)); // for lines that must show from afar; each change redraws them
}

/**
 * @param {number} dx
 * @param {number} dy
 */
function pan(dx, dy) {
  isFitted = false;
  moveTo({ ...view, x: view.x + dx, y: view.y + dy });
}

/**
 * Keeps the point x, y of the frame in its place.
 * @param {number} factor
 */
function zoomBy(factor, x = frame.clientWidth / 2, y = frame.clientHeight / 2) {
  const zoom = Math.min(mostZoom, Math.max(leastZoom, view.zoom * factor));
  const grown = zoom / view.zoom;
  isFitted = false;
  moveTo({ x: x - (x - view.x) * grown, y: y - (y - view.y) * grown, zoom });
}

export const refitTexts = () => fitTexts(view.zoom);

/** Fills the frame with the drawing. */
export function fit() {
  isFitted = true;
  fitTexts(1);
  const svg = frame.querySelector("svg");
  const boxes = [.../** @type {NodeListOf<SVGGraphicsElement>} */ (frame.querySelectorAll(".vertex, .arrow, .caption"))].map((shape) => shape.getBBox());
  if (!svg || boxes.length === 0 || frame.clientWidth === 0) return;
  const [left, right] = [Math.min(...boxes.map((box) => box.x)), Math.max(...boxes.map((box) => box.x + box.width))];
  const [top, bottom] = [Math.min(...boxes.map((box) => box.y)), Math.max(...boxes.map((box) => box.y + box.height))];
  const width = part("camera").offsetLeft; // up to the buttons
  const zoom = Math.min(largestFitted, (width - 2 * margin) / (right - left), (frame.clientHeight - 2 * margin) / (bottom - top));
  const origin = svg.viewBox.baseVal;
  moveTo({
    x: width / 2 - ((left + right) / 2 - origin.x) * zoom,
    y: frame.clientHeight / 2 - ((top + bottom) / 2 - origin.y) * zoom,
    zoom,
  });
}
new ResizeObserver(() => isFitted && fit()).observe(frame);

/** @param {{clientX: number, clientY: number}} event */
function placeOf({ clientX, clientY }) {
  const corner = frame.getBoundingClientRect();
  return { x: clientX - corner.x, y: clientY - corner.y };
}

/** @type {Map<number, {x: number, y: number}>} */
const pointers = new Map();

frame.addEventListener("pointerdown", (event) => event.button === 0 && pointers.set(event.pointerId, placeOf(event)));
frame.addEventListener("pointermove", (event) => {
  const [from, to] = [pointers.get(event.pointerId), placeOf(event)];
  const jitter = 4; // of a click
  if (!from || (!frame.matches(".moving") && Math.hypot(to.x - from.x, to.y - from.y) < jitter)) return;
  frame.classList.add("moving");
  frame.setPointerCapture(event.pointerId); // which also keeps the release from being a click on a vertex
  const other = [...pointers.values()].find((place) => place !== from);
  if (other) zoomBy(Math.hypot(to.x - other.x, to.y - other.y) / (Math.hypot(from.x - other.x, from.y - other.y) || 1), other.x, other.y);
  else pan(to.x - from.x, to.y - from.y);
  pointers.set(event.pointerId, to);
});
for (const ending of /** @type {const} */ (["pointerup", "pointercancel"])) {
  window.addEventListener(ending, (event) => {
    pointers.delete(event.pointerId);
    if (pointers.size === 0) frame.classList.remove("moving");
  });
}
frame.addEventListener("wheel", (event) => {
  event.preventDefault();
  const { x, y } = placeOf(event);
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
  zoomBy(Math.exp(-pixels / 500), x, y);
}, { passive: false });

const [step, zoomStep] = [60, 1.3];
/** @type {Record<string, () => void>} */
const keys = {
  ArrowLeft: () => pan(step, 0), ArrowRight: () => pan(-step, 0), ArrowUp: () => pan(0, step), ArrowDown: () => pan(0, -step),
  "+": () => zoomBy(zoomStep), "=": () => zoomBy(zoomStep), "-": () => zoomBy(1 / zoomStep), 0: fit,
};
frame.addEventListener("keydown", (event) => {
  if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});
part("zoom-in").addEventListener("click", keys["+"]);
part("zoom-out").addEventListener("click", keys["-"]);
part("fit").addEventListener("click", keys[0]);
