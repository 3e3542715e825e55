// The views that act on cycles: netting and packing. Each lists the rings of its result, and draws the chosen one.

/** @import { Exact } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @import { Question } from "./questions.js" */
/** @import { Ring } from "./ringlist.js" */
import { replaceCounts } from "./counts.js";
import { find, make, markChosen, part } from "./dom.js";
import { amount, amountColumn, grouped, name, plural } from "./format.js";
import { pathOf, watched } from "./questions.js";
import { numberedFrom, ringEntries } from "./ringlist.js";
import { drawRing } from "./ringstage.js";
import { awaitList, chosenRow, listTask, nothingFound, showList, stageTask } from "./stage.js";
import { address, given, go, isOn, opened } from "./state.js";

/**
 * @typedef {{owed: Exact, cleared: Exact, left: Exact}} Netted
 * @typedef {Netted & {by_same?: Record<string, Netted>, rings: Ring[]}} Netting
 * @typedef {{value: Exact, upper_bound: Exact, cycles: Ring[]}} Packing
 * @typedef {{headline: Child[], parts?: Child[][], title: Child, rings: Ring[]}} Result
 */

const [mostListed, mostParts] = [200, 20];
/** @type {Ring[]} */
let rings = [];

/**
 * With n, the rings are numbered by falling amount.
 * @returns {Question}
 */
export const nettingQuestion = () => ({ route: "net", own: { rings: "true", n: mostListed } });

/** @returns {Question} */
export const debtsQuestion = () => (
  { route: "net", file: "debts", label: "Debts left", hint: "Download each debt, with what is cleared and what is left", hasNoCommand: true });

/**
 * Cycles that share no edge may well go round one ring.
 * @returns {Question}
 */
export const packingQuestion = () => (
  { route: "pack", rules: isOn("by_edge") ? { distinct: "" } : {}, own: { by_edge: isOn("by_edge") ? "true" : "", weight: given("weight") } });

/** @param {Netted} netted */
function inAll({ owed, cleared, left }) {
  const figure = amountColumn([owed, cleared, left]);
  return { headline: [figure(cleared), " can be cleared of ", figure(owed), ", which leaves ", figure(left)] };
}

/**
 * Values that are netted apart, such as currencies, have no total.
 * @param {Record<string, Netted>} bySame
 */
function apart(bySame) {
  const all = Object.entries(bySame);
  const clearing = all.filter(([, { cleared }]) => Number(cleared) > 0);
  /** @type {Child[][]} */
  const parts = clearing.slice(0, mostParts).map(([same, { owed, cleared }]) => [name(same), ": ", make("b", amount(cleared)), " of ", amount(owed)]);
  if (clearing.length > mostParts) parts.push([`${grouped(clearing.length - mostParts)} more, which the JSON has`]);
  return { headline: [`Debts clear in ${grouped(clearing.length)} of ${plural(all.length, "value")} of `, name(given("same"))], parts };
}

export function showNetting() {
  return showResult(nettingQuestion(), (/** @type {Netting} */ netting) => {
    const listed = netting.rings.length < mostListed ? plural(netting.rings.length, "ring") : `The ${mostListed} largest rings`;
    const title = netting.rings.length > 0 ? `${listed} of debts that cancel. No balance changes.` : "No debts go round, so nothing can be cleared.";
    return { ...(netting.by_same ? apart(netting.by_same) : inAll(netting)), title, rings: netting.rings };
  });
}

export function showPacking() {
  find("by-edge", HTMLInputElement).checked = isOn("by_edge");
  Object.assign(part("by-amount"), { checked: given("weight") === "amount", disabled: opened.graph.with_amount === 0 });
  return showResult(packingQuestion(), (/** @type {Packing} */ { value, upper_bound: bound, cycles }) => {
    const worth = (/** @type {Exact} */ figure) => (given("weight") === "amount" ? amount(figure) : plural(figure, "edge"));
    const quality = String(value) === String(bound) ? ["No packing is better."] : ["No packing has more than ", worth(bound), "."];
    return {
      headline: [`${plural(cycles.length, "ring")} with no ${isOn("by_edge") ? "edge" : "vertex"} in common, and `, worth(value), " in all"],
      title: cycles.length > 0 ? make("span", ...quality, cycles.length > mostListed && ` The first ${mostListed} rings are listed.`) : nothingFound(),
      rings: cycles.slice(0, mostListed),
    };
  });
}

/**
 * @template Answer
 * @param {Question} question
 * @param {(answer: Answer) => Result} describe
 */
async function showResult(question, describe) {
  const path = pathOf(question, watched);
  const loaded = await listTask.run(path, async (ask) => {
    awaitList();
    replaceCounts([make("span.waiting", "Searching…")]);
    const result = describe(await ask(path));
    rings = result.rings;
    replaceCounts(result.headline, result.parts);
    showList(result.title, ringEntries(rings, numberedFrom(1)));
  });
  if (loaded && rings.length > 0) await showChosen();
  return loaded;
}

function showChosen() {
  const row = chosenRow("ring", rings.length);
  markChosen(part("list"), row);
  return stageTask.run(`ring ${row} ${given("exact")}`, (ask) => drawRing(ask, `Ring ${grouped(row + 1)}`, rings[row], address().has("merge_by")));
}

part("by-edge").addEventListener("change", () => go({ by_edge: isOn("by_edge") ? "" : "true" }));
part("by-amount").addEventListener("change", () => go({ weight: given("weight") === "amount" ? "" : "amount" }));
