// Shows what the address says, whenever it changes. state.js describes the address.

import { showAbout, showFacts } from "./about.js";
import { dropStaleCounts, showCounts } from "./counts.js";
import { fill, find, part } from "./dom.js";
import { watchFocus } from "./focus.js";
import { showForm } from "./form.js";
import { showGroups } from "./groups.js";
import { completeAddress, openGraph } from "./opening.js";
import { decorate } from "./picture.js";
import { clearProblem } from "./problem.js";
import { showRanking } from "./ranking.js";
import { showRings } from "./rings.js";
import { showShare } from "./share.js";
import { address, given, go, isOn, noSelection, opened, pathOf } from "./state.js";
import { Task, showNotice } from "./tasks.js";
import { showVertex } from "./vertex.js";

/** Each view fills the list, and says whether that went well. */
const views = new Map([["", showRings], ["groups", showGroups], ["vertices", showRanking], ["graph", showAbout]]);

const opening = new Task();
let noticeFor = "";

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
  const shownAddress = location.search;
  if (noticeFor !== pathOf("count")) showNotice("");
  noticeFor = pathOf("count");

  const view = views.has(given("view")) ? given("view") : "";
  showTabs(view);
  find("exact", HTMLInputElement).checked = isOn("exact");
  showForm();
  showShare();
  dropStaleCounts();
  showVertex();
  decorate();
  // The list comes first, and has the cores to itself.
  const listed = await views.get(view)?.();
  if (shownAddress === location.search) keepFocus(); // otherwise a later view does
  if (listed) await showCounts();
}

/** @param {string} view */
function showTabs(view) {
  part("results").hidden = false;
  part("workspace").dataset.view = view;
  part("about").hidden = view !== "graph";
  part("pager").hidden ||= view !== "";
  for (const tab of part("views").querySelectorAll("button")) {
    tab.setAttribute("aria-current", String(tab.dataset.view === view));
    if (tab.dataset.view !== view) continue;
    document.title = `${tab.textContent}${given("through") && ` through ${address().getAll("through").join(", ")}`} · lcdb`;
  }
}

for (const tab of part("views").querySelectorAll("button")) {
  tab.addEventListener("click", () => go({ ...noSelection, view: tab.dataset.view ?? "" }, { trail: [] }));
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
