// The list of rings, a page at a time, and the chosen ring with its other choices of edges.

/** @import { Cycle, Page, Picture } from "./api.js" */
import { button, fill, find, joined, make, markChosen, part } from "./dom.js";
import { amount, amountText, grouped, name, plural, span, time } from "./format.js";
import { focusOn, showPicture } from "./picture.js";
import { awaitList, chosenRow, extraTask, listTask, nothingFound, showList } from "./stage.js";
import { address, countsRings, given, go, isOn, noSelection, pageNumber, pageSize, pathOf, ringsPath, rowsBefore, rowsLeft } from "./state.js";
import { stepsOf, timeline } from "./timeline.js";

/** @type {Page} */
let page = { cycles: [], next: "", pictures: [] };
/** @type {Cycle[]} */
let choices = [];
let shownFor = "";
/** @type {Picture | undefined} */
let drawn;

export async function showRings() {
  const path = ringsPath();
  const loaded = await listTask.run(path + given("show") + given("exact"), async (ask) => {
    awaitList();
    page = await ask(path);
    shownFor = "";
    drawn = undefined;
    listRings();
  });
  if (loaded && page.cycles.length > 0) await showChosen();
  return loaded;
}

/** @param {Cycle} cycle */
function measuresOf(cycle) {
  return make("small", ...joined([
    cycle.sum !== undefined && make("span", "total ", amount(cycle.sum)),
    cycle.product !== undefined && make("span", "product ", amount(cycle.product)),
    cycle.min_amount !== undefined && make("span", "smallest ", amount(cycle.min_amount)),
    cycle.span !== undefined && make("span", "within ", span(cycle.span)),
    Number(cycle.choices) > 1 && make("span", plural(cycle.choices ?? 0, "choice")),
  ], " · "));
}

/**
 * Returns a vertex's name, with the properties that the query asks to show.
 * @param {Cycle} cycle
 * @param {string} vertex
 * @param {string} arrow
 */
function labelOf(cycle, vertex, arrow) {
  const wanted = address().getAll("show");
  const properties = Object.entries(cycle.vertex_properties?.[cycle.vertices.indexOf(vertex)] ?? {});
  const values = properties.filter(([property]) => wanted.includes(property) || wanted.includes("all")).map(([, value]) => name(value));
  return make("span.stop", name(vertex), values.length > 0 && make("span.quiet", " (", ...joined(values, ", "), ")"), make("span.quiet", ` ${arrow}`));
}

function listRings() {
  const { cycles, next } = page;
  const noun = countsRings() ? "Rings" : "Cycles";
  const rows = cycles.map((cycle, i) => make("li", button("entry", () => go({ ring: i + 1, choice: "" }),
    make("span.rank", grouped(rowsBefore() + i + 1)),
    make("span", ...joined(stepsOf(cycle).map(({ from }, step, all) => labelOf(cycle, from, step + 1 < all.length ? "→" : "↩")), " "), measuresOf(cycle)))));
  showList(cycles.length > 0 ? `${noun} ${grouped(rowsBefore() + 1)} to ${grouped(rowsBefore() + cycles.length)}` : nothingFound(), rows);
  const isLast = !next || rowsLeft() <= pageSize;
  find("previous", HTMLButtonElement).disabled = rowsBefore() === 0;
  find("next", HTMLButtonElement).disabled = isLast;
  part("pager").hidden = rowsBefore() === 0 && isLast;
}

/**
 * Draws a row's ring, alone or among the others of the page, and returns the numbers of its arrows.
 * @param {number} row
 */
function draw(row) {
  const picture = (isOn("among") && page.picture) || page.pictures[row];
  if (picture !== drawn) {
    const properties = new Map(page.cycles.flatMap((cycle) => cycle.vertices.map((vertex, i) => [vertex, cycle.vertex_properties?.[i]])));
    showPicture(picture.svg ? { ...picture, known: properties } : "This cycle is too long to draw.");
  }
  drawn = picture;
  Object.assign(part("among"), { checked: picture === page.picture, disabled: !page.picture });
  return picture.arrows?.[picture === page.picture ? row : 0] ?? [];
}

async function showChosen() {
  const row = chosenRow("ring", page.cycles.length);
  const ring = page.cycles[row];
  markChosen(part("list"), row);
  if (!address().has("choice")) {
    extraTask.cancel();
    showCycle(row, ring);
    const others = Number(ring.choices) > 1 || (ring.edges && ring.choices === undefined);
    const offer = ring.choices ? `Show all ${plural(ring.choices, "choice")} of edges` : "Show all choices of edges on this ring";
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
  const ring = page.cycles[row].vertices;
  const steps = stepsOf(cycle);
  const arrows = draw(row);
  /** @type {Map<number, string>} */
  const captions = new Map();
  for (const { from, to, edge } of steps) {
    // An undirected choice may go round the other way.
    const forward = ring[(ring.indexOf(from) + 1) % ring.length] === to;
    captions.set(arrows[ring.indexOf(forward ? from : to)], edge.amount === undefined ? "" : amountText(edge.amount));
  }
  const choice = choices.includes(cycle) ? `, choice ${choices.indexOf(cycle) + 1}` : "";
  fill(part("stage-title"), `${countsRings() ? "Ring" : "Cycle"} ${grouped(rowsBefore() + row + 1)}${choice} `, make("span.quiet", plural(ring.length, "edge")));
  fill(part("detail"), timeline(steps));
  focusOn(ring, captions);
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
