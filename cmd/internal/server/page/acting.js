// The views that act on cycles: netting and packing. Each lists the rings of its result, and draws the chosen one.

/** @import { Exact, Picture } from "./api.js" */
/** @import { Child } from "./dom.js" */
/** @import { Ring } from "./ringlist.js" */
/** @import { Changes } from "./state.js" */
import { replaceCounts } from "./counts.js";
import { fill, find, make, markChosen, part } from "./dom.js";
import { amountColumn, amountText, grouped, plural } from "./format.js";
import { labelOf } from "./labels.js";
import { showPicture } from "./picture.js";
import { ringEntries } from "./ringlist.js";
import { awaitList, chosenRow, listTask, nothingFound, showList, stageTask } from "./stage.js";
import { address, given, isOn, opened, pathOf, refine } from "./state.js";
import { stepsOf, timeline } from "./timeline.js";

/**
 * @typedef {{owed: Exact, cleared: Exact, left: Exact}} Netted
 * @typedef {Partial<Netted> & {by_same?: Record<string, Netted>, rings: Ring[]}} Netting currencies have no total
 * @typedef {{value: Exact, upper_bound: Exact, cycles: Ring[]}} Packing
 * @typedef {{headline: Child[], title: string, rings: Ring[]}} Result
 */

const mostListed = 200;
/** @type {Result} */
let result = { headline: [], title: "", rings: [] };

/** The fields that say how to pack. */
export const packingOptions = () => ({ by_edge: isOn("by_edge") ? "true" : "", weight: given("weight") });

/**
 * Cycles that share no edge may well go round one ring.
 * @returns {Changes}
 */
export const packingRules = () => (isOn("by_edge") ? { distinct: "" } : {});

/**
 * Names the rules of the form that a request leaves out.
 * @param {string} path
 */
function leftOutBy(path) {
  const sent = new URLSearchParams(path.split("?")[1]);
  const rules = opened.rules.filter((rule) => address().has(rule.name) && !sent.has(rule.name));
  return rules.length > 0 ? ` These rules do not apply: ${rules.map((rule) => labelOf(rule.name)).join(", ")}.` : "";
}

/**
 * @param {Netted} netted
 * @returns {Child[]}
 */
function nettedText({ owed, cleared, left }) {
  const amount = amountColumn([owed, cleared, left]);
  return [amount(cleared), " can be cleared of ", amount(owed), ", which leaves ", amount(left)];
}

export function showNetting() {
  const path = pathOf("net", { rings: "true", n: mostListed, progress: "true" });
  return showResult(path, (/** @type {Netting} */ { owed, cleared, left, by_same: bySame = {}, rings }) => {
    const headline =
      owed === undefined || cleared === undefined || left === undefined
        ? Object.entries(bySame).flatMap(([same, netted], i) => [`${i > 0 ? "; " : ""}${same}: `, ...nettedText(netted)])
        : nettedText({ owed, cleared, left });
    const listed = rings.length < mostListed ? plural(rings.length, "ring") : `The ${mostListed} largest rings`;
    const title = rings.length > 0 ? `${listed} of debts that cancel. No balance changes.` : "No debts go round, so nothing can be cleared.";
    return { headline, title: title + leftOutBy(path), rings };
  });
}

export function showPacking() {
  find("by-edge", HTMLInputElement).checked = isOn("by_edge");
  Object.assign(part("by-amount"), { checked: given("weight") === "amount", disabled: opened.graph.with_amount === 0 });
  const path = pathOf("pack", { ...packingRules(), ...packingOptions(), progress: "true" });
  return showResult(path, (/** @type {Packing} */ { value, upper_bound: bound, cycles }) => {
    const worth = (/** @type {Exact} */ figure) => (given("weight") === "amount" ? amountText(figure) : plural(figure, "edge"));
    const quality = String(value) === String(bound) ? "No packing is better." : `No packing has more than ${worth(bound)}.`;
    const partly = cycles.length > mostListed ? ` The first ${mostListed} rings are listed.` : "";
    return {
      headline: [`${plural(cycles.length, "ring")} with no ${isOn("by_edge") ? "edge" : "vertex"} in common, and ${worth(value)} in all`],
      title: (cycles.length > 0 ? quality + partly : nothingFound()) + leftOutBy(path),
      rings: cycles.slice(0, mostListed),
    };
  });
}

/**
 * @template Answer
 * @param {string} path
 * @param {(answer: Answer) => Result} describe
 */
async function showResult(path, describe) {
  const loaded = await listTask.run(path + given("exact"), async (ask) => {
    awaitList();
    replaceCounts(make("span.waiting", "Searching…"));
    result = describe(await ask(path));
    replaceCounts(...result.headline);
    showList(result.title, ringEntries(result.rings, 0));
  });
  if (loaded && result.rings.length > 0) await showChosen();
  return loaded;
}

function showChosen() {
  const row = chosenRow("ring", result.rings.length);
  const ring = result.rings[row];
  markChosen(part("list"), row);
  return stageTask.run(`ring ${row}`, async (ask) => {
    const steps = stepsOf(ring).map((step) => ({ ...step, edge: { amount: ring.flow, ...step.edge } }));
    fill(part("stage-title"), `Ring ${grouped(row + 1)} `, make("span.quiet", plural(steps.length, "edge")));
    fill(part("detail"), timeline(steps));
    fill(part("extra"));
    const fields = new URLSearchParams([["ring", "true"], ["merged", String(address().has("merge_by"))], ...ring.vertices.map((vertex) => ["name", vertex])]);
    const mostDrawn = 300;
    /** @type {Picture | string} */
    const picture = steps.length <= mostDrawn ? await ask(`${opened.path}/picture?${fields}`) : "This is too long to draw.";
    showPicture(picture, steps);
  });
}

part("by-edge").addEventListener("change", () => refine({ by_edge: isOn("by_edge") ? "" : "true" }));
part("by-amount").addEventListener("change", () => refine({ weight: given("weight") === "amount" ? "" : "amount" }));
