// What the graph holds: in a line in the header, and in full as a view.

/** @import { Child } from "./dom.js" */
import { button, definitions, fill, make, part } from "./dom.js";
import { grouped, name, plural, time, timeText } from "./format.js";
import { awaitList, listTask, showList } from "./stage.js";
import { go, opened, towards } from "./state.js";

export function showFacts() {
  const { graph, period: { first, last, steps } } = opened;
  const day = (/** @type {string} */ each) => (steps ? timeText(each) : timeText(each).slice(0, 10));
  part("facts").textContent = [
    plural(graph.vertices, "vertex"),
    plural(graph.edges, graph.undirected ? "undirected edge" : "directed edge"),
    first && last && [...new Set([day(first), day(last)])].join(" to "),
  ].filter(Boolean).join(" · ");
}

export async function showAbout() {
  listTask.cancel();
  awaitList();
  const { graph, period: { first, last } } = opened;
  const share = (/** @type {number} */ edges) => (edges === 0 ? "none" : edges === graph.edges ? "all edges" : plural(edges, "edge"));
  /** @type {[Child, Child][]} */
  const size = [
    ["Vertices", grouped(graph.vertices)], ["Edges", `${grouped(graph.edges)}, ${graph.undirected ? "undirected" : "directed"}`],
    ["With a time", share(graph.with_time)], ["With an amount", share(graph.with_amount)], ["With a label", share(graph.with_label)],
  ];
  if (first && last) size.push(["Earliest", time(first)], ["Latest", time(last)]);
  const columns = graph.columns ?? {};
  const roles = ["source", "target", "time", "amount", "currency", "label"].filter((role) => role in columns);
  const colorBy = (/** @type {string} */ color) => button("link", () => go({ ...towards(""), color }), name(color));
  /** @type {(title: string, names: Child[], use: string) => Child} */
  const properties = (title, names, use) =>
    make("section", make("h3", title), names.length > 0 ? make("ul", ...names.map((each) => make("li", each))) : "None", names.length > 0 && make("p.quiet", use));
  fill(part("about"),
    make("section", make("h3", "Size"), definitions(size), make("p", button("link", () => go(towards("groups")), "See its groups"))),
    roles.length > 0 && make("section", make("h3", "Columns"), definitions(roles.map((role) => [role, name(columns[role])]))),
    properties("Properties of edges", (graph.properties ?? []).map(name), "The rules Where and Same can name them."),
    properties("Properties of vertices", (graph.vertex_properties ?? []).map(colorBy),
      "Choose one to color by it. The rules Through where, Avoid where and Merge by can name them."));
  showList("", []);
  return true;
}

part("facts").addEventListener("click", () => go(towards("graph")));
