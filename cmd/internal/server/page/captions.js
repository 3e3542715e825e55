// The texts in a picture. However far it is zoomed out, they stay large enough to read: names get shorter, and
// where two texts would overlap, the one that matters less is left out until there is room.

import { part } from "./dom.js";

const frame = part("picture");
/** In pixels: the least on the screen, and the sizes in the drawing. */
const [leastSize, nameSize, captionSize, boxHeight] = [11, 13, 12, 30];
/** The width of a character, as a share of the font's size. */
const characterWidth = 0.64;
/** A name is cut to its box, but to no fewer characters than this. */
const fewestCharacters = 7;

/**
 * Writes a caption on an arrow, or beside it where it would hide the arrow.
 * @param {SVGPathElement} line
 * @param {string} text
 * @param {boolean} isFirst
 */
export function addCaption(line, text, isFirst) {
  const length = line.getTotalLength();
  const [tail, middle, head] = [0, 0.5, 1].map((share) => line.getPointAtLength(share * length));
  const svg = line.ownerSVGElement;
  const caption = document.createElementNS("http://www.w3.org/2000/svg", "text");
  caption.textContent = [isFirst && "first", text].filter(Boolean).join(": ");
  caption.setAttribute("class", isFirst ? "caption first" : "caption");
  const place = { x: middle.x, y: middle.y };
  const isSteep = Math.abs(head.y - tail.y) > Math.abs(head.x - tail.x);
  if (isSteep && length < 90) { // it goes inside a ring, which runs clockwise
    const inward = head.y > tail.y ? -1 : 1;
    place.x += 8 * inward;
    caption.setAttribute("text-anchor", inward < 0 ? "end" : "start");
  } else if (Math.abs(head.y - tail.y) > 10 && length < 90) { // a short slope leads to the top of a ring
    place.x += head.y > tail.y ? 28 : -28;
    place.y -= 8;
    caption.setAttribute("text-anchor", head.y > tail.y ? "start" : "end");
  } else if (Math.abs(head.y - tail.y) < 40 && length < caption.textContent.length * characterWidth * captionSize + 60) {
    caption.setAttribute("dy", head.x > tail.x ? "-2.1em" : "2.1em");
  }
  for (const [name, value] of Object.entries(place)) caption.setAttribute(name, String(value));
  svg?.append(caption);
}

/**
 * @param {string} text
 * @param {number} most characters
 */
function shortened(text, most) {
  const letters = [...text];
  const head = Math.floor((most - 1) / 2);
  const short = [...letters.slice(0, head), "…", ...letters.slice(head + 1 - most)].join("");
  return letters.length <= most ? text : short.replace(/….*…/u, "…"); // the server may have shortened it already
}

/**
 * @param {DOMRect} a
 * @param {DOMRect} b
 */
const overlap = (a, b) => a.x < b.x + b.width + 2 && b.x < a.x + a.width + 2 && a.y < b.y + b.height && b.y < a.y + a.height;

/** In the order in which they get room. */
const kinds = [".vertex.open text", ".vertex:is(.chosen, .added) text", ".caption.first", ".caption", ".vertex text"];

/** @param {number} zoom */
export function fitTexts(zoom) {
  const texts = [...new Set(kinds.flatMap((kind) => [.../** @type {NodeListOf<SVGTextElement>} */ (frame.querySelectorAll(kind))]))];
  for (const text of texts) {
    const box = text.parentElement?.matches(".vertex") ? text.parentElement.querySelector("rect") : null;
    const size = Math.max(box ? nameSize : captionSize, leastSize / zoom);
    text.style.fontSize = `${size}px`;
    if (!box) continue;
    text.dataset.name ??= text.textContent ?? "";
    const room = size === nameSize ? Infinity : Math.floor((box.width.baseVal.value - 10) / (characterWidth * size));
    text.textContent = shortened(text.dataset.name, Math.max(fewestCharacters, room));
    const middle = box.y.baseVal.value + box.height.baseVal.value / 2;
    const height = Math.max(boxHeight, Math.min(1.6 * size, 2 * boxHeight));
    for (const [name, value] of Object.entries({ y: middle - height / 2, height })) box.setAttribute(name, String(value));
    text.setAttribute("y", String(middle));
  }
  /** @type {DOMRect[]} */
  const taken = [];
  const bounds = texts.map((text) => text.getBBox()); // all at once, so that the browser lays them out once
  texts.forEach((text, i) => {
    const isCrowded = taken.some((other) => overlap(bounds[i], other));
    text.classList.toggle("crowded", isCrowded);
    if (!isCrowded) taken.push(bounds[i]);
  });
}
