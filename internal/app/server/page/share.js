// Takes a result out of the page: as a file, or as the command that asks the same.

import { fetchFile } from "./api.js";
import { copy, fill, make, part, save } from "./dom.js";
import { grouped } from "./format.js";
import { mostRanked } from "./ranking.js";
import { given, pathOf } from "./state.js";
import { Task, showNotice } from "./tasks.js";

const mostDownloaded = 100_000;
const commandTask = new Task();
/** A download goes on while its user looks around. */
const downloadTask = new Task();

/** The route and the command that give what the view lists. */
const subject = () => ({ groups: "groups", vertices: "top" })[given("view")] ?? "cycles";

export function showShare() {
  commandTask.cancel();
  part("command").hidden = true;
  part("csv").hidden = subject() !== "cycles";
}

/** @param {"csv" | "jsonl"} format of cycles; the other lists come as JSON */
function download(format) {
  const route = subject();
  downloadTask.cancel();
  void downloadTask.run(format, async (_, signal) => {
    if (route !== "cycles") {
      const path = pathOf(route, route === "top" ? { n: mostRanked } : { limit: "" });
      save(await fetchFile(path, signal), `${route}.json`);
      return;
    }
    const limit = Math.min(mostDownloaded, Number(given("limit")) || Infinity);
    const content = await fetchFile(pathOf("cycles", { format, limit }), signal);
    const end = await content.slice(-1 << 20).text();
    const closing = format === "jsonl" ? JSON.parse(end.trimEnd().split("\n").at(-1) ?? "") : {};
    if (closing.error) throw new Error(closing.error);
    const capped = limit === mostDownloaded && (closing.limited ?? end.includes(`\n${limit},`));
    save(content, `${capped ? `first-${limit}-` : ""}cycles.${format}`);
    if (capped) showNotice(`the file holds the first ${grouped(limit)} cycles. For all of them, copy the command and run it.`);
  });
}

part("csv").addEventListener("click", () => download("csv"));
part("json").addEventListener("click", () => download("jsonl"));
part("copy-command").addEventListener("click", () => {
  commandTask.cancel();
  void commandTask.run("command", async (ask) => {
    const listsCycles = subject() === "cycles";
    /** @type {{command: string}} */
    const { command } = await ask(pathOf("command", { command: subject(), ...(listsCycles ? {} : { limit: "", sort: "", show: "" }) }));
    const [copied, text] = [await copy(command), make("code", command)];
    fill(part("command"), make("span.quiet", copied ? "Copied: " : "Press Ctrl-C to copy: "), text).hidden = false;
    if (!copied) getSelection()?.selectAllChildren(text);
  });
});
