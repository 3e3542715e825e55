// Decides, for all texts in sight together, which show whole and which short. A name is shortened only where there is no
// room for it, and never so that it reads like another.

import { make } from "./dom.js";
import { isOn } from "./state.js";

/** In pixels: a character, and what a card needs beside the two names of an edge. */
const [characterWidth, restOfRow] = [8, 420];

/**
 * Returns an element with two spellings. Its tooltip is the one that does not show.
 * @param {string} selector
 * @param {string} short
 * @param {string} whole
 */
export function twoSpellings(selector, short, whole) {
  const element = make(selector, whole);
  if (short !== whole) Object.assign(element.dataset, { short, whole });
  spell(element, isOn("exact"));
  return element;
}

/**
 * @param {HTMLElement} element
 * @param {boolean} isWhole
 */
function spell(element, isWhole) {
  const { short, whole } = element.dataset;
  if (short === undefined || whole === undefined) return;
  const [text, title] = isWhole ? [whole, short] : [short, whole];
  if (element.title === title) return;
  Object.assign(element, { textContent: text, title }).classList.toggle("whole", isWhole);
}

/**
 * Returns the short spellings that stand for more than one whole one.
 * @param {{short?: string, whole?: string}[]} spellings
 */
export function ambiguousAmong(spellings) {
  const wholeOf = new Map(spellings.map(({ short, whole }) => [short, whole]));
  return new Set(spellings.filter(({ short, whole }) => wholeOf.get(short) !== whole).map(({ short }) => short));
}

export function spellTexts() {
  const all = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("main [data-short]"))];
  const names = new Set(all.filter((element) => element.matches(".name") && element.checkVisibility()));
  const ambiguous = ambiguousAmong([...names].map(({ dataset }) => dataset));
  const hasRoom = (/** @type {HTMLElement} */ element) =>
    2 * characterWidth * (element.dataset.whole?.length ?? 0) + restOfRow <= (element.closest(".card")?.clientWidth ?? 0);
  const isExact = isOn("exact");
  // All are measured before any changes, so that the browser lays them out once.
  const areWhole = all.map((element) => isExact || (names.has(element) && (ambiguous.has(element.dataset.short) || hasRoom(element))));
  all.forEach((element, i) => spell(element, areWhole[i]));
}

const isOutsidePicture = (/** @type {MutationRecord} */ { target }) => !(target instanceof SVGElement);
new MutationObserver((records) => records.some(isOutsidePicture) && spellTexts())
  .observe(document.body, { subtree: true, childList: true, attributeFilter: ["hidden", "open"] });
window.addEventListener("resize", spellTexts);
