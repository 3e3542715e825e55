// The newest entries of an index's log: the cycles that came and went, whichever process made the change.

/** @import { Entry } from "./api.js" */
/** @import { Question } from "./questions.js" */
import { askForLines, unlessMissing } from "./api.js";
import { replaceCounts } from "./counts.js";
import { fill, find, make, markChosen, offer, part } from "./dom.js";
import { keepingPlace } from "./focus.js";
import { name, plural } from "./format.js";
import { showPicture } from "./picture.js";
import { pathOf } from "./questions.js";
import { ringEntries } from "./ringlist.js";
import { drawRing } from "./ringstage.js";
import { awaitList, listTask, showList, stageTask } from "./stage.js";
import { followedIndex, given, go, loggedIndexes, numberIn, opened } from "./state.js";

const mostListed = 50;
/** @type {Entry[]} the newest first */
let entries = [];

/**
 * Returns the question for the newest entries, or none if there is no such log. It names no entry that may have expired.
 * @returns {Question[]}
 */
export function logQuestion() {
  const index = followedIndex();
  if (!index?.log) return [];
  const { first, last } = index.log;
  const own = last - first < mostListed ? { after: "", limit: Math.max(1, last - first + 1) } : { after: last - mostListed, limit: mostListed };
  return [{ route: `indexes/${encodeURIComponent(index.name)}/log`, own, file: "log", isListing: true, hasNoCommand: true, isSettled: true }];
}

export async function showLive() {
  const [index, [question]] = [followedIndex(), logQuestion()];
  offer("index", loggedIndexes().map((each) => each.name), index?.name ?? "");
  fill(part("index-rules"), index?.rules);
  if (!index?.log) {
    listTask.cancel();
    awaitList();
    replaceCounts(["Live"]);
    showList("There is no such index with a log. Make one with lcdb index create and its option --log.", []);
    return false;
  }
  replaceCounts([`${plural(index.cycles, "cycle")} in the index `, name(index.name)]);
  const log = pathOf({ route: question.route });
  const isFollowed = listTask.key.startsWith(log);
  const loaded = await listTask.run(`${log} ${index.log.last} ${opened.graph.revision}`, async (_, signal) => {
    if (!isFollowed) awaitList();
    entries = /** @type {Entry[]} */ (await askForLines(pathOf(question), signal)).reverse();
    const scrolled = isFollowed ? part("list").scrollTop : 0;
    keepingPlace(part("list"), listEntries);
    part("list").scrollTop = scrolled;
  });
  if (loaded && entries.length > 0) await showChosen(question);
  return loaded;
}

/** @param {Entry} entry */
const eventOf = ({ event, at }) => `${event} ${at.slice(0, 19).replace("T", " ")}`;

function listEntries() {
  showList(entries.length > 0 ? "The newest first, as they come. Times are in UTC." : "Nothing has come yet. A new cycle shows here within seconds.",
    ringEntries(entries, (entry) => ({ number: entry.seq, changes: { entry: entry.seq }, note: make(`span.${entry.event}`, eventOf(entry)) })));
}

/**
 * Until an entry is chosen, the stage has the newest. One that is chosen stays, also when it has left the list.
 * @param {Question} question
 */
function showChosen(question) {
  const seq = given("entry") ? numberIn("entry", 1) : entries[0].seq;
  const row = entries.findIndex((entry) => entry.seq === seq);
  markChosen(part("list"), row);
  part("newest").hidden = !given("entry");
  const isKept = seq >= (followedIndex()?.log?.first ?? 1) && seq < entries[0].seq;
  return stageTask.run(`entry ${seq} ${entries[row]?.at ?? isKept} ${given("exact")}`, async (ask, signal) => {
    const older = async () => /** @type {Entry | undefined} */ ((await unlessMissing(askForLines(pathOf(question, { after: seq - 1, limit: 1 }), signal)))?.[0]);
    const entry = entries[row] ?? await older();
    if (entry) return drawRing(ask, `Entry ${seq}: ${eventOf(entry)}`, entry, / --merge-by\b/.test(followedIndex()?.rules ?? ""));
    fill(part("stage-title"), `Entry ${seq}`);
    fill(part("detail"));
    showPicture("The log has no such entry now.");
  });
}

part("index").addEventListener("change", () => go({ index: find("index", HTMLSelectElement).value }));
part("newest").addEventListener("click", () => go({ entry: "" }));
