// The list of groups, and the chosen group as a whole with its cut.

/** @import { Picture } from "./api.js" */
/** @import { Question } from "./questions.js" */
/** @import { Column } from "./table.js" */
import { button, fill, joined, make, markChosen, part } from "./dom.js";
import { grouped, name, plural, vertexLink } from "./format.js";
import { markCut, showPicture } from "./picture.js";
import { drawing, pathOf, watched } from "./questions.js";
import { awaitList, chosenRow, extraTask, lengthBound, listTask, nothingFound, showList, stageTask } from "./stage.js";
import { go, isOn } from "./state.js";
import { table } from "./table.js";

/**
 * @typedef {Picture & {size: number, pairs: number}} Group
 * @typedef {{from: string, to: string, cycles: number}} CutPair
 * @typedef {{cut: CutPair[], counted_up_to: number}} Cut
 */

/** More vertices than these are drawn only when asked for, since their arrows cannot be told apart. */
const [mostListed, mostDrawn] = [200, 16];

/** @type {Group[]} */
let groups = [];
/** @type {Cut | undefined} */
let cutOfAll;

/** @returns {Question} */
export const groupsQuestion = () => ({ route: "groups", rules: { limit: "" } });

/**
 * Chordless cycles have no cut.
 * @returns {Question[]}
 */
export const cutQuestion = () => (isOn("chordless") ? [] : [{ ...groupsQuestion(), route: "cut", label: "Cut", hint: "Download the cut of all groups as CSV" }]);

export async function showGroups() {
  const path = pathOf(groupsQuestion(), { n: mostListed, names: mostDrawn, ...drawing(), ...watched }, "group-pictures");
  const loaded = await listTask.run(path, async (ask) => {
    awaitList();
    /** @type {{total: number, groups: Group[]}} */
    const answer = await ask(path);
    [groups, cutOfAll] = [answer.groups, undefined];
    const title = answer.total > groups.length ? `The largest ${groups.length} of ${plural(answer.total, "group")}` : plural(answer.total, "group");
    showList(groups.length > 0 ? `${title} of vertices that cycles${lengthBound()} tie together` : nothingFound(), groups.map(groupItem));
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
  return make("li", button("entry", () => go({ group: i + 1 }), make("span.rank", String(i + 1)), make("span", plural(size, "vertex"), some)));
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
      group = await ask(pathOf(groupsQuestion(), { name: group.names[0], ...drawing(), ...watched }, "group"));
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
  const [question] = cutQuestion();
  if (!question) {
    fill(part("detail"), make("p.quiet", "Chordless cycles have no cut, since cutting a chord makes new ones."));
    return;
  }
  const chosen = stageTask.key;
  fill(part("detail"), make("p.waiting", "Finding a cut…"));
  await extraTask.run("cut", async (ask) => {
    cutOfAll = await ask(pathOf(question, watched));
  });
  if (!cutOfAll || chosen !== stageTask.key) return;
  const { cut, counted_up_to: countedUpTo } = cutOfAll;
  const own = cut.filter(({ from, to }) => group.names.includes(from) && group.names.includes(to));
  markCut(own);

  const title = group.names.length < group.size
    ? `The cut has ${plural(own.length, "pair")} in the picture, and ${grouped(cut.length)} in the whole graph`
    : `The cut has ${plural(own.length, "pair")} in this group`;
  const effect = `It breaks the cycles${lengthBound()} that meet the rules above. Other cycles may remain.`;
  /** @type {Column<CutPair>[]} */
  const columns = [{ key: "from", title: "From", cell: ({ from }) => vertexLink(from) }, { key: "to", title: "To", cell: ({ to }) => vertexLink(to) }];
  const counted = countedUpTo > 0 ? `On rings of up to ${countedUpTo} edges` : "On rings";
  if (countedUpTo >= 0) columns.push({ key: "cycles", title: counted, isNumeric: true, cell: ({ cycles }) => grouped(cycles) });
  fill(part("detail"), make("h3.cut", title), make("p.quiet", effect), make("div.scrolls", table(columns, own)));
}
