// Shows what the address says, whenever it changes. state.js describes the address.

import { showFacts } from "./about.js";
import { dropStaleAdded, showAdded } from "./added.js";
import { followChanges, refresh } from "./changes.js";
import { showColors } from "./colors.js";
import { dropStaleCounts, showCounts } from "./counts.js";
import { find, offer, part } from "./dom.js";
import { showFinder } from "./finder.js";
import { watchFocus } from "./focus.js";
import { showForm } from "./form.js";
import { spellTexts } from "./names.js";
import { completeAddress, openGraph } from "./opening.js";
import { decorate } from "./picture.js";
import { clearProblem } from "./problem.js";
import { showShare } from "./share.js";
import { address, given, go, isOn, opened } from "./state.js";
import { Task, whileBusy } from "./tasks.js";
import { showVertex } from "./vertex.js";
import { currentView, showTabs } from "./views.js";

const opening = new Task();
let turns = 0;

/**
 * @param {unknown} _ask
 * @param {AbortSignal} signal
 */
async function showGraph(_ask, signal) {
  const description = await openGraph();
  signal.throwIfAborted();
  const { graph, graphs } = Object.assign(opened, description);
  offer("graph", graphs, graph.graph).hidden = graphs.length === 1;
  part("login").hidden = true;
  showFacts();
}

async function showAll() {
  const turn = ++turns;
  const keepFocus = watchFocus();
  clearProblem();
  if (!await opening.run(`graph ${given("graph")}`, showGraph) || turn !== turns) return;
  completeAddress();

  const view = currentView();
  showTabs();
  showFinder();
  find("exact", HTMLInputElement).checked = isOn("exact");
  document.body.classList.toggle("exact", isOn("exact"));
  spellTexts();
  showForm(view);
  showShare(view);
  if (view.seen) dropStaleCounts(view);
  dropStaleAdded();
  showVertex();
  decorate();
  // The list comes first, and has the cores to itself.
  const listed = await view.show();
  if (turn !== turns) return; // a later view goes on
  keepFocus();
  await Promise.all([showAdded(), showColors().then(decorate), listed && showCounts(view)]);
}

const show = () => whileBusy(showAll());

part("exact").addEventListener("change", () => go({ exact: find("exact", HTMLInputElement).checked ? "true" : "" }));
part("graph").addEventListener("change", () => {
  const cleared = Object.fromEntries([...address().keys()].map((name) => [name, ""]));
  refresh({ ...cleared, graph: find("graph", HTMLSelectElement).value });
});
part("login").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", find("token", HTMLInputElement).value);
  void show();
});
window.addEventListener("popstate", show);
void followChanges(() => {
  opening.cancel();
  return show();
});
void show();
