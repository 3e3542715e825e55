// Chooses a colour for each value of a property: shades of one for many numbers, and otherwise one for each of
// the commonest values. The style sheet has the colours themselves, for light and for dark.

import { amount, name } from "./format.js";

const distinctColours = 7;

/**
 * @param {(string | undefined)[]} values one for each vertex; undefined for none
 * @returns {{colours: string[], legend: [Node | string, string][]}}
 */
export function colouring(values) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const value of values) {
    if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  const numeric = [...counts.keys()].every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
  const { colourOf, legend } = numeric && counts.size > distinctColours ? shades([...counts.keys()]) : kinds(counts);
  if (values.includes(undefined)) legend.push(["none", "var(--card)"]);
  return { colours: values.map((value) => (value === undefined ? "var(--card)" : colourOf(value))), legend };
}

/** @typedef {{colourOf: (value: string) => string, legend: [Node | string, string][]}} Scale */

/**
 * Shades go by rank, so that one huge value does not make all others look alike.
 * @param {string[]} values
 * @returns {Scale}
 */
function shades(values) {
  const rising = values.toSorted((a, b) => Number(a) - Number(b));
  /** @param {string} value */
  const colourOf = (value) => `color-mix(in oklab, var(--shade) ${8 + (92 * rising.indexOf(value)) / (rising.length - 1)}%, var(--card))`;
  const marks = [0, 0.25, 0.5, 0.75, 1].map((share) => rising[Math.round(share * (rising.length - 1))]);
  return { colourOf, legend: marks.map((value) => [amount(value), colourOf(value)]) };
}

/**
 * @param {Map<string, number>} counts
 * @returns {Scale}
 */
function kinds(counts) {
  const commonest = [...counts].toSorted((a, b) => b[1] - a[1]).slice(0, distinctColours).map(([value]) => value);
  commonest.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  /** @param {string} value */
  const colourOf = (value) => (commonest.includes(value) ? `var(--kind-${commonest.indexOf(value)})` : "var(--line)");
  /** @type {Scale["legend"]} */
  const legend = commonest.map((value) => [name(value), colourOf(value)]);
  if (counts.size > distinctColours) legend.push(["other", "var(--line)"]);
  return { colourOf, legend };
}
