// Notices when the graph changes under the page. It asks once a second while the page is in sight. A stream would hold
// one of the six connections that a browser allows to a server, in each tab.

/** @import { Graph } from "./api.js" */
/** @import { Changes } from "./state.js" */
import { ask } from "./api.js";
import { part } from "./dom.js";
import { given, go, opened } from "./state.js";
import { cancelAll } from "./tasks.js";

const interval = 1000;

/** @param {Graph} graph */
const versionOf = ({ revision, indexes }) => JSON.stringify([revision, indexes.map(({ name, log }) => [name, log?.last])]);

/** Whether the graph is no longer as it was when the page read it. A server that does not answer is left to the next click to report. */
async function hasChanged() {
  const { path, graph } = opened;
  /** @type {Graph | undefined} */
  const now = await /** @type {Promise<Graph>} */ (ask(path)).catch(() => undefined);
  return now !== undefined && graph === opened.graph && versionOf(now) !== versionOf(graph);
}

/** Says so if what the page shows is out of date, and returns whether it is. */
export async function checkFreshness() {
  if (await hasChanged()) part("changed").hidden = false;
  return !part("changed").hidden;
}

/**
 * Reads everything anew.
 * @param {Changes} [changes]
 */
export function refresh(changes = {}) {
  part("changed").hidden = true;
  cancelAll();
  go(changes);
}

/**
 * The live view follows by itself. Anything else waits for a click, so that nothing moves under its reader.
 * @param {() => Promise<void>} reopen reads the graph's description again, and shows what depends on it
 */
export async function followChanges(reopen) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, interval));
    const isLive = () => given("view") === "live";
    if (document.hidden || !opened.path || !(isLive() || part("changed").hidden) || !await hasChanged()) continue;
    if (!isLive() || given("vertex")) part("changed").hidden = false;
    if (isLive()) await reopen();
  }
}

part("refresh").addEventListener("click", () => refresh());
