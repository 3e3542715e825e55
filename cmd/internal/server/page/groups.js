// The list of groups, and the chosen group as a whole with its cut.

/** @import { Picture } from "./api.js" */
import { button, fill, joined, make, markChosen, part } from "./dom.js";
import { grouped, name, plural, vertexLink } from "./format.js";
import { markCut, showPicture } from "./picture.js";
import { awaitList, chosenRow, extraTask, listTask, nothingFound, showList, stageTask } from "./stage.js";
import { given, go, isOn, pathOf } from "./state.js";

/**
 * @typedef {Picture & {size: number, pairs: number}} Group
 * @typedef {{from: string, to: string, cycles: number}} CutPair
 * @typedef {{cut: CutPair[], counted_up_to: number}} Cut
 */

/** More vertices than these are drawn only when asked for, since their arrows cannot be told apart. */
const [mostListed, mostDrawn] = [200, 16];
const whole = { limit: "", progress: "true" };

/** @type {Group[]} */
let groups = [];
/** @type {Cut | undefined} */
let cutOfAll;

export async function showGroups() {
  const path = pathOf("group-pictures", { ...whole, n: mostListed, names: mostDrawn });
  const loaded = await listTask.run(path + given("exact"), async (ask) => {
    awaitList();
    /** @type {{total: number, groups: Group[]}} */
    const answer = await ask(path);
    [groups, cutOfAll] = [answer.groups, undefined];
    const title = answer.total > groups.length ? `The largest ${groups.length} of ${plural(answer.total, "group")}` : plural(answer.total, "group");
    showList(groups.length > 0 ? `${title} of vertices that cycles tie together` : nothingFound(), groups.map(groupItem));
  });
  if (loaded && groups.length > 0) void showChosen();
  return loaded;
}

/**
 * @param {Group} group
 * @param {number} i
 */
function groupItem({ size, names }, i) {
  const mostNamed = 4;
  const some = make("small", ...joined(names.slice(0, mostNamed).map(name), ", "), size > mostNamed && ", …");
  const choose = () => go({ group: i + 1, whole: "", added: "" });
  return make("li", button("entry", choose, make("span.rank", String(i + 1)), make("span", plural(size, "vertex"), some)));
}

async function showChosen() {
  const row = chosenRow("group", groups.length);
  markChosen(part("list"), row);
  let group = groups[row];
  const isPartial = group.names.length < group.size;
  await stageTask.run(`group ${row} ${isOn("whole")}`, async (ask) => {
    fill(part("stage-title"), `Group ${row + 1}`);
    fill(part("detail"));
    if (isPartial && isOn("whole")) {
      showPicture(make("span.waiting", "Drawing…"));
      group = await ask(pathOf("group", { ...whole, name: group.names[0] }));
    }
    const partly = group.names.length < group.size && `; ${group.names.length} of the busiest are drawn`;
    const resize = button("link", () => go({ whole: isOn("whole") ? "" : "true" }), isOn("whole") ? "Draw fewer" : "Draw more");
    const size = make("span.quiet", `${plural(group.size, "vertex")}, ${plural(group.pairs, "pair")}`, partly, " ", isPartial && resize);
    part("stage-title").append(" ", size);
    showPicture(group);
    fill(part("extra"), make("details", make("summary", "The vertices in the picture"), make("p.members", ...group.names.toSorted().map(vertexLink))));
    await showCut(group);
  });
}

/**
 * One cut serves all groups.
 * @param {Group} group
 */
async function showCut(group) {
  if (given("chordless")) {
    fill(part("detail"), make("p.quiet", "Chordless cycles have no cut, since cutting a chord makes new ones."));
    return;
  }
  const chosen = stageTask.key;
  fill(part("detail"), make("p.waiting", "Finding a cut…"));
  await extraTask.run("cut", async (ask) => {
    cutOfAll = await ask(pathOf("cut", whole));
  });
  if (!cutOfAll || chosen !== stageTask.key) return;
  const { cut, counted_up_to: countedUpTo } = cutOfAll;
  const own = cut.filter(({ from, to }) => group.names.includes(from) && group.names.includes(to));
  markCut(own);

  const title = group.names.length < group.size
    ? `The cut has ${plural(own.length, "pair")} in the picture, and ${grouped(cut.length)} in the whole graph`
    : `Cutting ${plural(own.length, "pair")} breaks every cycle of this group`;
  const rows = own.map(({ from, to, cycles }) =>
    make("tr", make("td", vertexLink(from)), make("td", vertexLink(to)), countedUpTo >= 0 && make("td.amount", grouped(cycles))));
  const counted = countedUpTo > 0 ? `On rings of up to ${countedUpTo} edges` : "On rings";
  const head = make("tr", make("th", "From"), make("th", "To"), countedUpTo >= 0 && make("th.amount", counted));
  fill(part("detail"), make("h3.cut", title), make("div.scrolls", make("table", make("thead", head), make("tbody", ...rows))));
}
