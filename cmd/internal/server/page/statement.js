// A vertex's totals and its edges, a page at a time. They are the whole graph's, whatever the rules.

/** @import { Edge, Exact } from "./api.js" */
/** @import { Column } from "./table.js" */
import { addToPicture } from "./added.js";
import { fetchFile } from "./api.js";
import { button, definitions, fill, make, part, save } from "./dom.js";
import { amountColumn, currencyOf, grouped, name, plural, time } from "./format.js";
import { given, go, opened } from "./state.js";
import { keepingPlace, parseOrder, sortableTable } from "./table.js";
import { Task } from "./tasks.js";

/**
 * @typedef {{direction: "in" | "out", currency?: string, edges: number, amount?: Exact}} Total
 * @typedef {{total: number, totals: Total[], edges: Edge[]}} Statement
 */

const pageSize = 10;
const task = new Task();
const downloadTask = new Task();
let shownVertex = "";

const order = () => given("edges_by") || (opened.graph.with_time > 0 ? "-time" : "counterparty");
const skipped = () => Math.max(0, Math.trunc(Number(given("skip"))) || 0);
const edgeNoun = () => (opened.graph.with_amount > 0 ? "transfer" : "edge");

/** @param {Record<string, string>} fields */
function pathWith(fields) {
  const { key, isFalling } = parseOrder(order());
  return `${opened.path}/statement?${new URLSearchParams({ name: given("vertex"), order: key, falling: String(isFalling), ...fields })}`;
}

export function showStatement() {
  const vertex = given("vertex");
  if (vertex !== shownVertex) {
    fill(part("vertex-totals"));
    fill(part("vertex-edges"));
  }
  shownVertex = vertex;
  if (!vertex) return task.cancel();
  const path = pathWith({ offset: String(skipped()), n: String(pageSize) });
  return task.run(path + given("exact"), async (ask) => {
    /** @type {Statement | undefined} */
    const statement = await /** @type {Promise<Statement>} */ (ask(path)).catch((error) => {
      if (given("merge_by")) return undefined; // a merged vertex has no edges of its own
      throw error;
    });
    if (!statement) return;
    fill(part("vertex-totals"), totalsOf(statement.totals));
    keepingPlace(part("vertex-edges"), () => showEdges(vertex, statement));
    performance.mark("statement"); // for the benchmark
  });
}

/** @param {Total[]} totals */
function totalsOf(totals) {
  const amount = amountColumn(totals.map((total) => total.amount));
  return definitions(totals.map((total) => [
    `${opened.graph.undirected ? "All" : { in: "In", out: "Out" }[total.direction]}: ${plural(total.edges, edgeNoun())}`,
    total.amount !== undefined && amount(total.amount, total.currency),
  ]));
}

/**
 * @param {string} vertex
 * @param {Edge[]} edges
 */
function columnsOf(vertex, edges) {
  const { undirected, with_time: times, with_amount: amounts, with_label: labels } = opened.graph;
  const amount = amountColumn(edges.map((edge) => edge.amount));
  const counterparty = (/** @type {Edge} */ edge) => {
    const other = edge.from === vertex ? edge.to : edge.from;
    return Object.assign(button("link", () => addToPicture(vertex, other), name(other)), { title: "Add it to the picture" });
  };
  /** @type {(Column<Edge> | false)[]} */
  const columns = [
    !undirected && { key: "direction", title: "Way", cell: (edge) => (edge.from === edge.to ? "self" : edge.from === vertex ? "to" : "from") },
    { key: "counterparty", title: "Counterparty", cell: counterparty },
    amounts > 0 && { key: "amount", title: "Amount", isNumeric: true, cell: (edge) => edge.amount !== undefined && amount(edge.amount, currencyOf([edge])) },
    times > 0 && { key: "time", title: "Time", cell: (edge) => edge.time !== undefined && time(edge.time) },
    labels > 0 && { key: "label", title: "Label", cell: (edge) => edge.label !== undefined && name(edge.label) },
  ];
  return columns.filter((column) => column !== false).map((column) => ({ ...column, kind: column.key }));
}

/**
 * A button at the end of the pages stays in reach of the keyboard, and does nothing.
 * @param {string} label
 * @param {number} skip
 * @param {boolean} isPossible
 */
function turner(label, skip, isPossible) {
  const control = button("", () => isPossible && go({ skip: skip || "" }), label);
  control.dataset.place = label;
  return Object.assign(control, { ariaDisabled: String(!isPossible) });
}

/**
 * @param {string} vertex
 * @param {Statement} statement
 */
function showEdges(vertex, { total, edges }) {
  const [first, end] = [skipped(), skipped() + edges.length];
  const range = total > pageSize ? `${grouped(first + 1)} to ${grouped(end)} of ` : "";
  fill(part("vertex-edges"),
    make("h3", `${range}${plural(total, edgeNoun())}`),
    total > 0 && sortableTable(columnsOf(vertex, edges), edges, order(), (next) => go({ edges_by: next, skip: "" })),
    total > 0 && make("div.row",
      total > pageSize && turner("Previous", Math.max(0, first - pageSize), first > 0),
      total > pageSize && turner("Next", end, end < total),
      Object.assign(button("download", download, "CSV"), { title: "Download them all, in this order" })));
}

function download() {
  downloadTask.cancel();
  void downloadTask.run("csv", async (_, signal) => save(await fetchFile(pathWith({ format: "csv" }), signal), `${edgeNoun()}s.csv`));
}
