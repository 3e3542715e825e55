// Shows what the address says, whenever it changes. state.js describes the address.

import { showAbout, showFacts } from "./about.js";
import { showNetting, showPacking } from "./acting.js";
import { dropStaleAdded, showAdded } from "./added.js";
import { dropStaleCounts, showCounts } from "./counts.js";
import { fill, find, part } from "./dom.js";
import { watchFocus } from "./focus.js";
import { showForm } from "./form.js";
import { showGroups } from "./groups.js";
import { completeAddress, openGraph } from "./opening.js";
import { decorate } from "./picture.js";
import { clearProblem } from "./problem.js";
import { showRanking } from "./ranking.js";
import { showPaths, showRings } from "./rings.js";
import { showShare } from "./share.js";
import { address, currentView, given, go, isOn, opened, pathOf, towards } from "./state.js";
import { Task, showNotice } from "./tasks.js";
import { showVertex } from "./vertex.js";

/** Each view fills the list, and says whether that went well. */
const views = new Map([
  ["", showRings], ["paths", showPaths], ["groups", showGroups], ["vertices", showRanking],
  ["net", showNetting], ["pack", showPacking], ["graph", showAbout],
]);
/** These have a headline of their own in place of the counts. */
const actingViews = ["net", "pack"];

const opening = new Task();
let noticeFor = "";
let turns = 0;

/**
 * @param {unknown} _ask
 * @param {AbortSignal} signal
 */
async function showGraph(_ask, signal) {
  const description = await openGraph();
  signal.throwIfAborted();
  const { graph, graphs } = Object.assign(opened, description);
  fill(part("graph"), ...graphs.map((name) => new Option(name, name, false, name === graph.graph))).hidden = graphs.length === 1;
  part("login").hidden = true;
  showFacts();
}

async function show() {
  const keepFocus = watchFocus();
  clearProblem();
  if (!await opening.run(`graph ${given("graph")}`, showGraph)) return;
  completeAddress();
  const turn = ++turns;
  if (noticeFor !== pathOf("count")) showNotice("");
  noticeFor = pathOf("count");

  const view = views.has(currentView()) ? currentView() : "";
  showTabs(view);
  find("exact", HTMLInputElement).checked = isOn("exact");
  document.body.classList.toggle("exact", isOn("exact"));
  showForm();
  showShare();
  if (!actingViews.includes(view)) dropStaleCounts();
  dropStaleAdded();
  showVertex();
  decorate();
  // The list comes first, and has the cores to itself.
  const listed = await views.get(view)?.();
  if (turn !== turns) return; // a later view goes on
  keepFocus();
  await Promise.all([showAdded(), listed && !actingViews.includes(view) && showCounts()]);
}

/** @param {string} view */
function showTabs(view) {
  part("results").hidden = false;
  part("workspace").dataset.view = view;
  part("about").hidden = view !== "graph";
  part("ranking").hidden = view !== "vertices";
  part("packing").hidden = view !== "pack";
  part("pager").hidden ||= view !== "" && view !== "paths";
  part("views").hidden = false;
  for (const tab of part("views").querySelectorAll("button")) {
    tab.hidden = tab.dataset.view === "net" && (opened.graph.undirected || opened.graph.with_amount === 0);
    tab.setAttribute("aria-current", String(tab.dataset.view === view));
    if (tab.dataset.view !== view) continue;
    document.title = `${tab.textContent}${given("through") && ` through ${address().getAll("through").join(", ")}`} · lcdb`;
  }
}

for (const tab of part("views").querySelectorAll("button")) {
  tab.addEventListener("click", () => go(towards(tab.dataset.view ?? ""), { trail: [] }));
}
part("exact").addEventListener("change", () => go({ exact: find("exact", HTMLInputElement).checked ? "true" : "" }));
part("graph").addEventListener("change", () => {
  const cleared = Object.fromEntries([...address().keys()].map((name) => [name, ""]));
  go({ ...cleared, graph: find("graph", HTMLSelectElement).value }, { trail: [] });
});
part("login").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", find("token", HTMLInputElement).value);
  void show();
});
window.addEventListener("popstate", show);
void show();
