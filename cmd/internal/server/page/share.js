// Takes a result out of the page: as a file, or as the command that asks the same.

/** @import { Changes } from "./state.js" */
import { packingOptions, packingRules } from "./acting.js";
import { fetchFile } from "./api.js";
import { copy, fill, make, part, save } from "./dom.js";
import { grouped } from "./format.js";
import { rankingCSV, rankingFields } from "./ranking.js";
import { currentView, given, hasEnds, pathOf } from "./state.js";
import { Task, showNotice } from "./tasks.js";

const mostDownloaded = 100_000;
const commandTask = new Task();
/** A download goes on while its user looks around. */
const downloadTask = new Task();

/** @typedef {{route: string, rules?: Changes, own?: Record<string, string | number>}} Subject the route is also the command */

/**
 * Returns what gives the view's result.
 * @returns {Subject}
 */
function subject() {
  switch (currentView()) {
    case "paths": return { route: "paths" };
    case "groups": return { route: "groups", rules: { limit: "" } };
    case "vertices": return { route: "top", rules: { show: rankingFields().show }, own: { n: rankingFields().n } };
    case "net": return { route: "net", own: { rings: "true" } };
    case "pack": return { route: "pack", rules: packingRules(), own: packingOptions() };
    default: return { route: "cycles" };
  }
}

export function showShare() {
  commandTask.cancel();
  part("command").hidden = true;
  part("share").hidden = currentView() === "paths" && !hasEnds();
  part("debts").hidden = currentView() !== "net";
}

/** @param {"csv" | "jsonl"} format of a listing; other results come as JSON in place of JSON Lines */
function download(format) {
  const { route, rules, own } = subject();
  downloadTask.cancel();
  void downloadTask.run(format, async (_, signal) => {
    if (route === "top" && format === "csv") {
      save(new Blob([rankingCSV()], { type: "text/csv" }), "top.csv");
      return;
    }
    if (route !== "cycles" && route !== "paths") {
      const path = pathOf(route, { ...rules, ...own, format: format === "csv" ? format : "" });
      save(await fetchFile(path, signal), `${route}.${format === "csv" ? format : "json"}`);
      return;
    }
    const limit = Math.min(mostDownloaded, Number(given("limit")) || Infinity);
    const content = await fetchFile(pathOf(route, { format, limit, from_first: route === "cycles" ? "true" : "" }), signal);
    const end = await content.slice(-1 << 20).text();
    const closing = format === "jsonl" ? JSON.parse(end.trimEnd().split("\n").at(-1) ?? "") : {};
    if (closing.error) throw new Error(closing.error);
    const capped = limit === mostDownloaded && (closing.limited ?? end.includes(`\n${limit},`));
    save(content, `${capped ? `first-${limit}-` : ""}${route}.${format}`);
    if (capped) showNotice(`the file holds the first ${grouped(limit)} ${route}. For all of them, copy the command and run it.`);
  });
}

part("csv").addEventListener("click", () => download("csv"));
part("json").addEventListener("click", () => download("jsonl"));
part("debts").addEventListener("click", () => {
  downloadTask.cancel();
  void downloadTask.run("debts", async (_, signal) => save(await fetchFile(pathOf("net", { format: "csv" }), signal), "debts.csv"));
});
part("copy-command").addEventListener("click", () => {
  commandTask.cancel();
  void commandTask.run("command", async (ask) => {
    const { route, rules, own = {} } = subject();
    const options = Object.entries(own).filter(([, value]) => value !== "").map((option) => option.join("="));
    /** @type {{command: string}} */
    const { command } = await ask(pathOf("command", { ...rules, command: route, own: options }, route));
    const [copied, text] = [await copy(command), make("code", command)];
    fill(part("command"), make("span.quiet", copied ? "Copied: " : "Press Ctrl-C to copy: "), text).hidden = false;
    if (!copied) getSelection()?.selectAllChildren(text);
  });
});
