// A view states its question once. Its list, its counts, its downloads, its command and the rules that the form shows as
// in use all follow from that, so they cannot disagree.

/** @import { Changes } from "./state.js" */
import { address, changed, given, hasEnds, including, isOn, numberIn, opened } from "./state.js";

/**
 * @typedef {object} Question
 * @property {string} route which is also the command
 * @property {Changes} [rules] in place of the address's
 * @property {Changes} [own] the route's own fields
 * @property {Changes} [saved] in place of either, for a download
 * @property {boolean} [isListing] its JSON comes as lines
 * @property {boolean} [hasNoCommand]
 * @property {boolean} [isSettled] no change of the graph alters its answer
 * @property {() => string} [csv] of a result that the page has rearranged
 * @property {string} [file] the name of its download, if that is not the route
 * @property {string} [label] of the button that downloads it, unless it is the view's first question
 * @property {string} [hint] for that button
 */

/**
 * Returns the rules under which a route answers a question: those of the address that both take.
 * @param {Question} question
 */
export function rulesOf({ route: asked, rules = {} }, route = asked) {
  const takes = (/** @type {string} */ name) => opened.rules.some((rule) => rule.name === name && [asked, route].every((each) => rule.routes.includes(each)));
  return new URLSearchParams([...changed(address(), rules)].filter(([name]) => takes(name)));
}

/**
 * Returns the path that puts a question to its own route, or its rules to another.
 * @param {Question} question
 * @param {Changes} [more]
 */
export function pathOf(question, more = {}, route = question.route) {
  const own = route === question.route ? question.own : {};
  return `${opened.path}/${route}?${changed(rulesOf(question, route), { ...own, ...more })}`;
}

/** The fields of a search that reports its progress and its notices. */
export const watched = { progress: "true" };

/** The fields of any request for a picture. */
export const drawing = () => ({ whole_names: isOn("exact") ? "true" : "" });

/**
 * Returns the path of a picture of some vertices.
 * @param {string[]} name
 * @param {Changes} [more]
 */
export const picturePath = (name, more = {}) => pathOf({ route: "picture", own: { name, ...drawing(), ...more } });

export const mostDownloaded = 100_000;
/** Returns how far the pages and a download go. */
export const limit = () => Math.min(mostDownloaded, Math.trunc(Number(given("limit"))) || Infinity);

/** @returns {Question} */
export const cyclesQuestion = () => ({
  route: hasEnds() ? "paths" : "cycles", isListing: true, saved: { limit: limit(), from_first: hasEnds() ? "" : "true" },
});

export const pageSize = 20;
export const pageNumber = () => Math.max(1, Math.min(numberIn("page", 1), Math.ceil(limit() / pageSize)));
export const rowsBefore = () => (pageNumber() - 1) * pageSize;

/** Returns the path of the address's page of rings. The picture needs all properties, to color by any. */
export function ringsPath() {
  const show = opened.graph.vertex_properties ? including("show", "all") : address().getAll("show");
  const part = { offset: rowsBefore(), limit: Math.min(pageSize, limit() - rowsBefore()) };
  return pathOf(cyclesQuestion(), { ...part, show, bare: "true", ...drawing(), ...watched }, "page");
}
