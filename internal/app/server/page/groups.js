// The list of groups, and the chosen group as a whole with its cut.

/** @import { Properties } from "./api.js" */
import { button, fill, joined, make, markChosen, part } from "./dom.js";
import { grouped, name, plural, vertexLink } from "./format.js";
import { markCut, showPicture } from "./picture.js";
import { awaitList, chosenRow, extraTask, listTask, nothingFound, showList, stageTask } from "./stage.js";
import { given, go, opened, pathOf } from "./state.js";

/**
 * @typedef {{size: number, vertices: string[]}} Listed
 * @typedef {{size: number, pairs: number, svg: string, names: string[], vertex_properties: Properties[], ends: number[][]}} Group
 * @typedef {{from: string, to: string, cycles: number}} CutPair
 */

const mostListed = 200;
const whole = { limit: "", progress: "true" };

/** @type {Listed[]} */
let groups = [];
/** @type {Group} */
let group;

export async function showGroups() {
  const path = pathOf("groups", { ...whole, n: mostListed, names: 4 });
  const loaded = await listTask.run(path + given("exact"), async (ask) => {
    awaitList();
    /** @type {{total: number, groups: Listed[]}} */
    const answer = await ask(path);
    groups = answer.groups;
    const title = answer.total > groups.length ? `The largest ${groups.length} of ${plural(answer.total, "group")}` : plural(answer.total, "group");
    showList(groups.length > 0 ? `${title} of vertices that cycles tie together` : nothingFound(), groups.map(groupItem));
  });
  if (loaded && groups.length > 0) void showChosen();
  return loaded;
}

/**
 * @param {Listed} listed
 * @param {number} i
 */
function groupItem({ size, vertices }, i) {
  const names = make("small", ...joined(vertices.map(name), ", "), size > vertices.length && ", …");
  return make("li", button("entry", () => go({ group: i + 1 }), make("span.rank", String(i + 1)), make("span", plural(size, "vertex"), names)));
}

async function showChosen() {
  const row = chosenRow("group", groups.length);
  markChosen(part("list"), row);
  const path = pathOf("group", { ...whole, name: groups[row].vertices[0] });
  const drawn = await stageTask.run(path, async (ask) => {
    extraTask.cancel();
    fill(part("stage-title"), `Group ${row + 1}`);
    fill(part("detail"));
    fill(part("extra"));
    showPicture(make("span.waiting", "Drawing…"));
    group = await ask(path);
    const partly = group.names.length < group.size && `; ${group.names.length} of the busiest are drawn`;
    part("stage-title").append(" ", make("span.quiet", `${plural(group.size, "vertex")}, ${plural(group.pairs, "pair")}`, partly));
    showPicture({ ...group, known: new Map(group.names.map((vertex, i) => [vertex, group.vertex_properties[i]])) });
    fill(part("extra"), make("details", make("summary", "The vertices in the picture"), make("p.members", ...group.names.toSorted().map(vertexLink))));
  });
  if (drawn) await extraTask.run(path, (ask) => showCut(() => ask(pathOf("cut", whole))));
}

/** @param {() => Promise<{cut: CutPair[], counted_up_to: number}>} askForCut */
async function showCut(askForCut) {
  if (given("chordless")) {
    fill(part("detail"), make("p.quiet", "Chordless cycles have no cut, since cutting a chord makes new ones."));
    return;
  }
  fill(part("detail"), make("p.waiting", "Finding a cut…"));
  const { cut, counted_up_to: countedUpTo } = await askForCut();
  const places = new Map(group.names.map((vertex, i) => [vertex, i]));
  const own = cut.filter(({ from, to }) => places.has(from) && places.has(to));
  const cutEnds = new Set(own.flatMap(({ from, to }) => {
    const ends = [places.get(from), places.get(to)];
    return opened.graph.undirected ? [ends.join(), ends.toReversed().join()] : [ends.join()];
  }));
  markCut((arrow) => cutEnds.has(group.ends[arrow].join()));

  const title = group.names.length < group.size
    ? `The cut has ${plural(own.length, "pair")} in the picture, and ${grouped(cut.length)} in the whole graph`
    : `Cutting ${plural(own.length, "pair")} breaks every cycle of this group`;
  const rows = own.map(({ from, to, cycles }) =>
    make("tr", make("td", vertexLink(from)), make("td", vertexLink(to)), countedUpTo >= 0 && make("td.amount", grouped(cycles))));
  const counted = countedUpTo > 0 ? `On rings of up to ${countedUpTo} edges` : "On rings";
  const head = make("tr", make("th", "From"), make("th", "To"), countedUpTo >= 0 && make("th.amount", counted));
  fill(part("detail"), make("h3.cut", title), make("div.scrolls", make("table", make("thead", head), make("tbody", ...rows))));
}
