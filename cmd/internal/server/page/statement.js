// A vertex's totals and its edges, a page at a time. They are the whole graph's, whatever the rules.

/** @import { Edge, Exact } from "./api.js" */
/** @import { Question } from "./questions.js" */
/** @import { Column } from "./table.js" */
import { addToPicture } from "./added.js";
import { unlessMissing } from "./api.js";
import { button, definitions, fill, make, part } from "./dom.js";
import { download } from "./download.js";
import { keepingPlace } from "./focus.js";
import { amountColumn, currencyOf, detailsOf, grouped, name, plural, time } from "./format.js";
import { pathOf } from "./questions.js";
import { given, go, numberIn, opened } from "./state.js";
import { parseOrder, table } from "./table.js";
import { Task } from "./tasks.js";

/**
 * @typedef {{direction: "in" | "out", currency?: string, edges: number, amount?: Exact}} Total
 * @typedef {{total: number, totals: Total[], edges: Edge[]}} Statement
 */

const pageSize = 10;
const task = new Task();
let shownVertex = "";

const order = () => given("edges_by") || (opened.graph.with_time > 0 ? "-time" : "counterparty");
const edgeNoun = () => (opened.graph.with_amount > 0 ? "transfer" : "edge");

/** @returns {Question} */
function question() {
  const { key, isFalling } = parseOrder(order());
  return { route: "statement", own: { name: given("vertex"), order: key, falling: String(isFalling) }, file: `${edgeNoun()}s` };
}

function clear() {
  fill(part("vertex-totals"));
  fill(part("vertex-edges"));
}

export function showStatement() {
  const vertex = given("vertex");
  if (vertex !== shownVertex) clear();
  shownVertex = vertex;
  if (!vertex) return task.cancel();
  const [asked, skipped] = [question(), numberIn("skip", 0)];
  const path = pathOf(asked, { offset: skipped, n: pageSize });
  return task.run(path, async (ask) => {
    /** @type {Statement | undefined} */
    const statement = await unlessMissing(ask(path));
    if (!statement) return clear(); // a merged vertex has no edges of its own
    fill(part("vertex-totals"), totalsOf(statement.totals));
    keepingPlace(part("vertex-edges"), () => showEdges(asked, statement, skipped));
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
 * @param {Question} asked
 * @param {Statement} statement
 * @param {number} skipped
 */
function showEdges(asked, { total, edges }, skipped) {
  const [first, end] = [Math.min(skipped, total), Math.min(skipped, total) + edges.length];
  const range = edges.length === total ? "" : edges.length > 0 ? `${grouped(first + 1)} to ${grouped(end)} of ` : "Past the last of ";
  const sorting = { order: order(), reorder: (/** @type {string} */ next) => go({ edges_by: next }) };
  fill(part("vertex-edges"),
    make("h3", `${range}${plural(total, edgeNoun())}`),
    edges.length > 0 && make("div.wide", table(columnsOf(shownVertex, edges), edges, { sorting, detailsOf })),
    total > 0 && make("div.row",
      range !== "" && turner("Previous", Math.max(0, first - pageSize), first > 0),
      range !== "" && turner("Next", end, end < total),
      Object.assign(button("download", () => download(asked, "csv"), "CSV"), { title: "Download them all, in this order" })));
}
