// Gives each value of a property its color: a shade for a range of numbers, and otherwise a color for each of the commonest
// values. It goes by the whole graph, so a value looks the same in every picture. The style sheet has the colors themselves.

/** @import { Properties } from "./api.js" */
import { fill, find, make, offer, part } from "./dom.js";
import { amount, name } from "./format.js";
import { pathOf } from "./questions.js";
import { given, go, opened } from "./state.js";
import { Task } from "./tasks.js";

/** @typedef {{distinct: number, lacking: number, commonest: string[], bounds?: string[]}} Values */

const [ofOthers, ofNone] = ["var(--line)", "var(--card)"];
const task = new Task();
/** @type {Values & {property: string} | undefined} */
let scale;

/** Groups of merged vertices come without properties. */
const properties = () => (given("view") === "groups" && given("merge_by") ? [] : opened.graph.vertex_properties ?? []);
const chosenProperty = () => properties().find((property) => property === given("color")) ?? "";

/** Reads the values of the chosen property, and shows their legend. */
export async function showColors() {
  const property = chosenProperty();
  offer("color", ["", ...properties()], property, "nothing");
  part("coloring").hidden = properties().length === 0;
  const path = pathOf({ route: "values", own: { property } });
  await task.run(path, async (ask) => {
    scale = undefined;
    fill(part("legend"));
    if (!property) return;
    scale = { .../** @type {Values} */ (await ask(path)), property };
    fill(part("legend"), ...legendOf(scale).map(([color, ...label]) => {
      const item = make("li", ...label);
      item.style.setProperty("--fill", color);
      return item;
    }));
  });
}

/**
 * @param {Values} values
 * @returns {[string, ...(Node | string)[]][]} each color with its label
 */
function legendOf({ distinct, lacking, commonest, bounds }) {
  /** @type {ReturnType<typeof legendOf>} */
  const legend = bounds?.map((bound, i) => [`var(--shade-${i})`, "from ", amount(bound)]) ?? commonest.map((value, i) => [`var(--kind-${i})`, name(value)]);
  if (!bounds && distinct > commonest.length) legend.push([ofOthers, "other"]);
  if (lacking > 0 || given("merge_by")) legend.push([ofNone, "none"]);
  return legend;
}

/**
 * Returns the color of a vertex, which is empty while nothing is colored.
 * @param {Properties} [own]
 */
export function colorOf(own = {}) {
  if (!scale || scale.property !== chosenProperty()) return "";
  if (!Object.hasOwn(own, scale.property)) return ofNone;
  const value = own[scale.property];
  if (scale.bounds) return `var(--shade-${Math.max(0, scale.bounds.findLastIndex((bound) => Number(bound) <= Number(value)))})`;
  return scale.commonest.includes(value) ? `var(--kind-${scale.commonest.indexOf(value)})` : ofOthers;
}

part("color").addEventListener("change", () => go({ color: find("color", HTMLSelectElement).value }));
