// What the server says beside a result. A notice belongs to whatever asked, and goes when that is replaced.

import { fill, make, part } from "./dom.js";
import { withLabels } from "./labels.js";

/** @type {Map<object, string[]>} */
const notices = new Map();

/**
 * @param {object} owner
 * @param {string} notice
 */
export function addNotice(owner, notice) {
  notices.set(owner, [...notices.get(owner) ?? [], notice]);
  show();
}

/** @param {object} owner */
export function dropNotices(owner) {
  if (notices.delete(owner)) show();
}

function show() {
  const all = [...new Set([...notices.values()].flat())].toSorted();
  fill(part("notice"), ...all.map((notice) => make("p", `Note: ${withLabels(notice)}`))).hidden = all.length === 0;
}
