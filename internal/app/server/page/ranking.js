// The list of the vertices that lie on most cycles.

/** @import { Exact } from "./api.js" */
import { barItems, markChosen, part } from "./dom.js";
import { grouped, name } from "./format.js";
import { awaitList, listTask, nothingFound, showList } from "./stage.js";
import { countsRings, given, go, pathOf } from "./state.js";

export const mostRanked = 60;

/** @type {{vertex: string, total: Exact}[]} */
let scores = [];

export async function showRanking() {
  const path = pathOf("top", { n: mostRanked, progress: "true" });
  const loaded = await listTask.run(path + given("exact"), async (ask) => {
    awaitList();
    scores = await ask(path);
    const bars = scores.map(({ vertex, total }) => ({ label: name(vertex), value: grouped(total), size: Number(total), action: () => go({ vertex }) }));
    showList(scores.length > 0 ? `The vertices on most ${countsRings() ? "rings" : "cycles"}` : nothingFound(), barItems(bars), false);
  });
  if (loaded) markChosen(part("list"), scores.findIndex(({ vertex }) => vertex === given("vertex")));
  return loaded;
}
