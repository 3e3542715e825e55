// The list of rings or paths, a page at a time, and the chosen one with its other choices of edges.

/** @import { Cycle, Page } from "./api.js" */
import { replaceCounts } from "./counts.js";
import { button, fill, find, joined, make, markChosen, part } from "./dom.js";
import { amount, grouped, name, plural, span, time } from "./format.js";
import { showPicture } from "./picture.js";
import { ringEntries } from "./ringlist.js";
import { awaitList, chosenRow, extraTask, listTask, nothingFound, showList } from "./stage.js";
import { address, given, go, hasEnds, isOn, noSelection, noun, pageNumber, pageSize, pathOf, rewrite, ringsPath, rowsBefore, rowsLeft } from "./state.js";
import { stepsOf, timeline } from "./timeline.js";
import { showVertex } from "./vertex.js";

/** @type {Page} */
let page = { cycles: [], next: "", pictures: [] };
/** @type {Cycle[]} */
let choices = [];
let shownFor = "";

const title = () => noun()[0].toUpperCase() + noun().slice(1);

export async function showRings() {
  const path = ringsPath();
  const loaded = await listTask.run(path + given("show") + given("exact"), async (ask) => {
    awaitList();
    page = await ask(path);
    shownFor = "";
    listRings();
    // A vertex that is on no ring still has edges to follow.
    const subject = given("through") || given("from") || given("to");
    if (page.cycles.length > 0 || !subject || given("vertex")) return;
    rewrite({ vertex: subject });
    showVertex();
  });
  if (loaded && page.cycles.length > 0) await showChosen();
  return loaded;
}

export async function showPaths() {
  if (hasEnds()) return showRings();
  listTask.cancel();
  awaitList();
  replaceCounts("Paths");
  showList("Say where the paths start under From, or where they end under To, or both.", []);
  part("pager").hidden = true;
  return false;
}

function listRings() {
  const { cycles, next } = page;
  const range = `${title()}s ${grouped(rowsBefore() + 1)} to ${grouped(rowsBefore() + cycles.length)}`;
  showList(cycles.length > 0 ? range : nothingFound(), ringEntries(cycles, rowsBefore()));
  const isLast = !next || rowsLeft() <= pageSize;
  find("previous", HTMLButtonElement).disabled = rowsBefore() === 0;
  find("next", HTMLButtonElement).disabled = isLast;
  part("pager").hidden = rowsBefore() === 0 && isLast;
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
  const path = pathOf("choices", { ring: ring.vertices, show: "", progress: "true" });
  if (!given("choice").match(/^[1-9]/)) showCycle(row, ring);
  const loaded = await extraTask.run(path + given("exact"), async (ask) => {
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
  markChosen(part("extra"), Number(given("choice")) - 1);
  showCycle(row, choices[Number(given("choice")) - 1] ?? ring);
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
  const steps = stepsOf(cycle);
  const choice = choices.includes(cycle) ? `, choice ${choices.indexOf(cycle) + 1}` : "";
  fill(part("stage-title"), `${title()} ${grouped(rowsBefore() + row + 1)}${choice} `, make("span.quiet", plural(steps.length, "edge")));
  fill(part("detail"), timeline(steps));

  const picture = (isOn("among") && page.picture) || page.pictures[row];
  const known = new Map(page.cycles.flatMap((each) => each.vertices.map((vertex, i) => [vertex, each.vertex_properties?.[i]])));
  showPicture(picture.svg ? { ...picture, known } : "This is too long to draw.", steps);
  Object.assign(part("among"), { checked: picture === page.picture, disabled: !page.picture });
}

part("among").addEventListener("change", () => go({ among: isOn("among") ? "" : "true" }));
part("next").addEventListener("click", () => {
  if (part("list").inert) return; // the page has been turned already
  go({ ...noSelection, cursor: page.next, page: pageNumber() + 1 }, { trail: [...(history.state ?? []), given("cursor")] });
});
part("previous").addEventListener("click", () => {
  /** @type {string[]} */
  const trail = history.state ?? []; // a shared address has none, and goes back to the first page
  const cursor = trail.at(-1) ?? "";
  go({ ...noSelection, cursor, page: cursor && pageNumber() - 1 }, { trail: trail.slice(0, -1) });
});
