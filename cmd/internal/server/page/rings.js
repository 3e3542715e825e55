// The list of rings or paths, a page at a time, and the chosen one with its other choices of edges.

/** @import { Cycle, Page } from "./api.js" */
import { replaceCounts } from "./counts.js";
import { button, fill, find, joined, make, markChosen, part } from "./dom.js";
import { amount, grouped, name, plural, span, time } from "./format.js";
import { cyclesQuestion, limit, pageNumber, pageSize, pathOf, ringsPath, rowsBefore, watched } from "./questions.js";
import { numberedFrom, ringEntries } from "./ringlist.js";
import { stageRing } from "./ringstage.js";
import { awaitList, chosenRow, extraTask, listTask, nothingFound, showList } from "./stage.js";
import { address, go, hasEnds, isOn, noun, numberIn } from "./state.js";
import { stepsOf } from "./timeline.js";

/** @type {Page} */
let page = { cycles: [], next: "", pictures: [] };
/** @type {Cycle[]} */
let choices = [];
let shownFor = "";

const title = () => noun()[0].toUpperCase() + noun().slice(1);
const hasNext = () => Boolean(page.next) && rowsBefore() + pageSize < limit();

/** Returns how many there are at least, going by the page. */
export const ringsSeen = () => (page.cycles.length > 0 ? rowsBefore() + page.cycles.length + Number(hasNext()) : 0);

export async function showRings() {
  const path = ringsPath();
  const loaded = await listTask.run(`${path} ${address().getAll("show")} ${limit()}`, async (ask) => {
    awaitList();
    page = await ask(path);
    shownFor = "";
    listRings();
  });
  if (loaded && page.cycles.length > 0) await showChosen();
  return loaded;
}

export async function showPaths() {
  if (hasEnds()) return showRings();
  listTask.cancel();
  awaitList();
  replaceCounts(["Paths"]);
  showList("Say where the paths start under From, or where they end under To, or both.", []);
  return false;
}

function listRings() {
  const { cycles } = page;
  const range = `${title()}s ${grouped(rowsBefore() + 1)} to ${grouped(rowsBefore() + cycles.length)}`;
  const none = rowsBefore() > 0 ? `The ${noun()}s end before page ${grouped(pageNumber())}.` : nothingFound();
  showList(cycles.length > 0 ? range : none, ringEntries(cycles, numberedFrom(rowsBefore() + 1)));
  find("previous", HTMLButtonElement).disabled = rowsBefore() === 0;
  find("next", HTMLButtonElement).disabled = !hasNext();
  part("pager").hidden = rowsBefore() === 0 && !hasNext();
}

async function showChosen() {
  const row = chosenRow("ring", page.cycles.length);
  const ring = page.cycles[row];
  markChosen(part("list"), row);
  if (!address().has("choice")) {
    extraTask.cancel();
    showCycle(row, ring);
    const others = Number(ring.choices) > 1 || (ring.edges && ring.choices === undefined);
    const offer = ring.choices ? `Show all ${plural(ring.choices, "choice")} of edges` : "Show all choices of edges";
    fill(part("extra"), others && button("", () => go({ choice: 0 }), offer));
    return;
  }
  const [path, chosen] = [pathOf(cyclesQuestion(), { ring: ring.vertices, show: "", ...watched }, "choices"), numberIn("choice", 0) - 1];
  if (chosen < 0) showCycle(row, ring);
  const loaded = await extraTask.run(path, async (ask) => {
    const hadFocus = part("extra").contains(document.activeElement);
    fill(part("extra"), make("p.waiting", "Finding the choices…"));
    /** @type {{choices: Cycle[], complete: boolean}} */
    const answer = await ask(path);
    choices = answer.choices;
    const title = answer.complete ? `${plural(choices.length, "choice")} of edges` : `The first ${choices.length} choices of edges`;
    fill(part("extra"), make("h3", title), make("ol.choices", ...choices.map(choiceItem)));
    if (hadFocus) part("extra").querySelector("button")?.focus({ preventScroll: true });
  });
  if (!loaded) return;
  markChosen(part("extra"), chosen);
  showCycle(row, choices[chosen] ?? ring);
}

/**
 * @param {Cycle} choice
 * @param {number} i
 */
function choiceItem(choice, i) {
  const edges = stepsOf(choice).map(({ edge }) => edge);
  const values = edges.map((edge) => (edge.amount !== undefined ? amount(edge.amount) : edge.time !== undefined ? time(edge.time) : name(edge.label ?? "edge")));
  const start = edges[0].time !== undefined && make("small", "from ", time(edges[0].time), choice.span !== undefined && make("span", ", within ", span(choice.span)));
  return make("li", button("entry", () => go({ choice: i + 1 }), make("span.rank", String(i + 1)), make("span", ...joined(values, " → "), start)));
}

/**
 * @param {number} row
 * @param {Cycle} cycle the row's own, or another choice on its ring
 */
function showCycle(row, cycle) {
  const key = `${row} ${choices.indexOf(cycle)} ${isOn("among")}`;
  if (key === shownFor) return;
  shownFor = key;
  const choice = choices.includes(cycle) ? `, choice ${choices.indexOf(cycle) + 1}` : "";
  const picture = (isOn("among") && page.picture) || page.pictures[row];
  const known = new Map(page.cycles.flatMap((each) => each.vertices.map((vertex, i) => [vertex, each.vertex_properties?.[i]])));
  const properties = picture.names?.map((vertex) => known.get(vertex) ?? {});
  stageRing(`${title()} ${grouped(rowsBefore() + row + 1)}${choice}`, cycle, { ...picture, vertex_properties: properties });
  Object.assign(part("among"), { checked: picture === page.picture, disabled: !page.picture });
}

part("among").addEventListener("change", () => go({ among: isOn("among") ? "" : "true" }));
part("next").addEventListener("click", () => go({ page: pageNumber() + 1 }));
part("previous").addEventListener("click", () => go({ page: pageNumber() > 2 && page.cycles.length > 0 ? pageNumber() - 1 : "" }));
