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

/** Whether something on the page is of an earlier state. */
let isStale = false;

/** @param {string} [failure] of the last request */
function showBanner(failure) {
  part("changed").hidden = !isStale && failure === undefined;
  Object.assign(part("change"), { textContent: failure === undefined ? "The graph has changed." : "Out of touch with the graph.", title: failure ?? "" });
}

/** Whether the graph is no longer as it was when the page read it. */
async function hasChanged() {
  const { path, graph } = opened;
  /** @type {Graph} */
  const now = await ask(path);
  return graph === opened.graph && versionOf(now) !== versionOf(graph);
}

/** Says so if what the page shows is out of date, and returns whether it is. */
export async function checkFreshness() {
  if (await hasChanged().catch(() => false)) isStale = true;
  showBanner();
  return isStale;
}

/**
 * Reads everything anew.
 * @param {Changes} [changes]
 */
export function refresh(changes = {}) {
  isStale = false;
  showBanner();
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
    if (document.hidden || !opened.path) continue;
    try {
      const [isNew, isLive] = [await hasChanged(), given("view") === "live"];
      isStale = (isStale || isNew) && (!isLive || given("vertex") !== ""); // of the live view, only the panel stays still
      showBanner();
      if (isNew && isLive) await reopen();
    } catch (error) {
      showBanner(/** @type {Error} */ (error).message);
    }
  }
}

part("refresh").addEventListener("click", () => refresh());
