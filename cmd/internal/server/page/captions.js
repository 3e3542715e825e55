// The texts in a picture. However far it is zoomed out, they stay large enough to read. Names get shorter, or take more
// lines if they are wanted whole or would read alike. Where two texts would overlap, the one that matters less is left
// out until there is room.

import { fill, makeShape, part } from "./dom.js";
import { ambiguousAmong } from "./names.js";
import { isOn } from "./state.js";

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
  const caption = makeShape("text", { class: isFirst ? "caption first" : "caption" }, [isFirst && "first", text].filter(Boolean).join(": "));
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

/**
 * Breaks a text into lines of about equal length.
 * @param {string} text
 * @param {number} most characters in each
 */
function linesOf(text, most) {
  const letters = [...text];
  const count = Math.max(1, Math.ceil(letters.length / most));
  const length = Math.ceil(letters.length / count);
  return Array.from({ length: count }, (_, i) => letters.slice(i * length, (i + 1) * length).join(""));
}

/** @param {number} size of the names */
function fitNames(size) {
  const isExact = isOn("exact");
  const names = [...frame.querySelectorAll(".vertex")].flatMap((vertex) => {
    const [box, text] = [vertex.querySelector("rect"), vertex.querySelector("text")];
    if (!box || !text) return [];
    const whole = (text.dataset.name ??= text.textContent ?? "");
    const room = size === nameSize ? Infinity : Math.max(fewestCharacters, Math.floor((box.width.baseVal.value - 10) / (characterWidth * size)));
    return [{ box, text, room, whole, short: isExact ? whole : shortened(whole, room) }];
  });
  const ambiguous = ambiguousAmong(names);
  for (const { box, text, room, whole, short } of names) {
    const lines = linesOf(ambiguous.has(short) ? whole : short, room);
    const middle = Number(text.dataset.middle ??= String(box.y.baseVal.value + boxHeight / 2));
    const height = Math.max(boxHeight, Math.min(Math.max(1.6, lines.length + 0.1) * size, 2 * boxHeight));
    for (const [name, value] of Object.entries({ y: middle - height / 2, height })) box.setAttribute(name, String(value));
    fill(text, ...lines.map((line, i) => makeShape("tspan", { x: text.getAttribute("x") ?? 0, y: middle + (i - (lines.length - 1) / 2) * size }, line)));
  }
}

/** @param {number} zoom */
export function fitTexts(zoom) {
  const texts = [...new Set(kinds.flatMap((kind) => [.../** @type {NodeListOf<SVGTextElement>} */ (frame.querySelectorAll(kind))]))];
  for (const text of texts) text.style.fontSize = `${Math.max(text.matches(".caption") ? captionSize : nameSize, leastSize / zoom)}px`;
  fitNames(Math.max(nameSize, leastSize / zoom));
  /** @type {DOMRect[]} */
  const taken = [];
  const bounds = texts.map((text) => text.getBBox()); // all at once, so that the browser lays them out once
  texts.forEach((text, i) => {
    const isCrowded = taken.some((other) => overlap(bounds[i], other));
    text.classList.toggle("crowded", isCrowded);
    if (!isCrowded) taken.push(bounds[i]);
  });
}
