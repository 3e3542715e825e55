// Chooses a color for each value of a property: shades of one for many numbers, and otherwise one for each of
// the commonest values. The style sheet has the colors themselves, for light and for dark.

import { amount, name } from "./format.js";

const distinctColors = 7;

/**
 * @param {(string | undefined)[]} values one for each vertex; undefined for none
 * @returns {{colors: string[], legend: [Node | string, string][]}}
 */
export function coloring(values) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const value of values) {
    if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  const numeric = [...counts.keys()].every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
  const { colorOf, legend } = numeric && counts.size > distinctColors ? shades([...counts.keys()]) : kinds(counts);
  if (values.includes(undefined)) legend.push(["none", "var(--card)"]);
  return { colors: values.map((value) => (value === undefined ? "var(--card)" : colorOf(value))), legend };
}

/** @typedef {{colorOf: (value: string) => string, legend: [Node | string, string][]}} Scale */

/**
 * Shades go by rank, so that one huge value does not make all others look alike.
 * @param {string[]} values
 * @returns {Scale}
 */
function shades(values) {
  const rising = values.toSorted((a, b) => Number(a) - Number(b));
  /** @param {string} value */
  const colorOf = (value) => `color-mix(in oklab, var(--shade) ${8 + (92 * rising.indexOf(value)) / (rising.length - 1)}%, var(--card))`;
  const marks = [0, 0.25, 0.5, 0.75, 1].map((share) => rising[Math.round(share * (rising.length - 1))]);
  return { colorOf, legend: marks.map((value) => [amount(value), colorOf(value)]) };
}

/**
 * @param {Map<string, number>} counts
 * @returns {Scale}
 */
function kinds(counts) {
  const commonest = [...counts].toSorted((a, b) => b[1] - a[1]).slice(0, distinctColors).map(([value]) => value);
  commonest.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  /** @param {string} value */
  const colorOf = (value) => (commonest.includes(value) ? `var(--kind-${commonest.indexOf(value)})` : "var(--line)");
  /** @type {Scale["legend"]} */
  const legend = commonest.map((value) => [name(value), colorOf(value)]);
  if (counts.size > distinctColors) legend.push(["other", "var(--line)"]);
  return { colorOf, legend };
}
