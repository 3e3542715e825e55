// Shows what the address says, whenever it changes. state.js describes the address.

/** @import { Graph, Period, Rule } from "./api.js" */
/** @import { Asker } from "./tasks.js" */
import { showAbout, showFacts } from "./about.js";
import { dropStaleCounts, showCounts } from "./counts.js";
import { fill, find, part } from "./dom.js";
import { showForm } from "./form.js";
import { showGroups } from "./groups.js";
import { decorate } from "./picture.js";
import { clearProblem } from "./problem.js";
import { showRanking } from "./ranking.js";
import { showRings } from "./rings.js";
import { showShare } from "./share.js";
import { address, firstQuestion, given, go, isOn, noSelection, opened, pathOf } from "./state.js";
import { Task, showNotice } from "./tasks.js";
import { showVertex } from "./vertex.js";

/** Each view fills the list, and says whether that went well. */
const views = new Map([["", showRings], ["groups", showGroups], ["vertices", showRanking], ["graph", showAbout]]);

const opening = new Task();
let noticeFor = "";

/** @param {Asker} ask */
async function openGraph(ask) {
  /** @type {[{graphs: string[]}, {rules: Rule[]}]} */
  const [{ graphs }, { rules }] = await Promise.all([ask("graphs"), ask("rules")]);
  if (graphs.length === 0) throw new Error("The database has no graph yet. Stop the server and run lcdb load.");
  const name = given("graph") || (graphs.includes("default") ? "default" : graphs[0]);
  fill(part("graph"), ...graphs.map((each) => new Option(each, each, false, each === name))).hidden = graphs.length === 1;
  const path = `graphs/${encodeURIComponent(name)}`;
  /** @type {[Graph, Period]} */
  const [graph, period] = await Promise.all([ask(path), ask(`${path}/period`)]);
  Object.assign(opened, { path, graph, period, rules });
  part("login").hidden = true;
  showFacts();
}

async function show() {
  clearProblem();
  if (!await opening.run(`graph ${given("graph")}`, openGraph)) return;
  if (!address().has("max_length")) {
    const asked = opened.rules.some((rule) => rule.kind !== "vertex" && address().has(rule.name));
    const first = firstQuestion();
    go(asked ? { max_length: first.max_length } : first, { replace: true });
    return;
  }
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
  if (await views.get(view)?.()) await showCounts();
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
