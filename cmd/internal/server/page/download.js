// Saves the answer to a question as a file. A download goes on while its user looks around, and only Stop ends it early.

/** @import { Question } from "./questions.js" */
import { fetchFile } from "./api.js";
import { checkFreshness } from "./changes.js";
import { save } from "./dom.js";
import { grouped } from "./format.js";
import { addNotice, dropNotices } from "./notices.js";
import { clearProblem } from "./problem.js";
import { mostDownloaded, pathOf } from "./questions.js";
import { runStoppably } from "./tasks.js";

/** Whether the problem that shows is that of a download. */
let hasFailed = false;

/**
 * @param {Question} question
 * @param {"csv" | "json"} kind
 */
export function download(question, kind) {
  const { route, file = route, saved, csv, isListing } = question;
  const ending = kind === "json" && isListing ? "jsonl" : kind;
  const path = pathOf(question, { ...saved, format: ending === "json" ? "" : ending });
  dropNotices(download);
  if (hasFailed) clearProblem();
  void runStoppably(async (signal) => {
    if (csv && kind === "csv") return save(new Blob([csv()], { type: "text/csv" }), `${file}.csv`);
    const content = await fetchFile(path, signal);
    const end = await content.slice(-1 << 20).text();
    const closing = ending === "jsonl" ? JSON.parse(end.trimEnd().split("\n").at(-1) ?? "") : {};
    if (closing.error) throw new Error(closing.error);
    const isCapped = saved?.limit === mostDownloaded && (closing.limited ?? end.includes(`\n${mostDownloaded},`));
    save(content, `${isCapped ? `first-${mostDownloaded}-` : ""}${file}.${ending}`);
    if (isCapped) addNotice(download, `the file holds the first ${grouped(mostDownloaded)} ${route}. For all of them, copy the command and run it.`);
    if (!question.isSettled && await checkFreshness()) addNotice(download, "the graph has changed since this view was read, and the file is of the newer one.");
  }, "Downloading…").then((isDone) => (hasFailed = !isDone));
}

window.addEventListener("popstate", () => {
  dropNotices(download);
  hasFailed = false;
});
