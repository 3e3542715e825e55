// What is typed into a field, and the names of vertices that are offered for it.

import { ask } from "./api.js";
import { fill, part } from "./dom.js";
import { opened } from "./state.js";

/** @type {string[]} */
let offered = [];

/**
 * Has a field offer the names that start with its text. Without them it still works, and a search reports whatever is wrong.
 * @param {HTMLInputElement} input
 */
export function completing(input) {
  input.setAttribute("list", "names");
  input.addEventListener("input", async () => {
    const text = input.value;
    if (offered.includes(text) && text !== text.trim()) return; // it has just been chosen
    const answer = await ask(`${opened.path}/vertices?${new URLSearchParams({ prefix: text.trim() })}`).catch(() => ({ vertices: [] }));
    if (input.value !== text) return;
    offered = /** @type {{vertices: string[]}} */ (answer).vertices;
    fill(part("names"), ...offered.map((name) => new Option("", name)));
  });
  return input;
}

/**
 * Returns a field's text without the spaces around it, unless they belong to a name.
 * @param {HTMLInputElement} input
 */
export const typedIn = ({ value }) => (offered.includes(value) ? value : value.trim());
