// The table of the vertices that lie on most cycles.

/** @import { Exact, Properties } from "./api.js" */
/** @import { Question } from "./questions.js" */
/** @import { Column } from "./table.js" */
import { fill, part } from "./dom.js";
import { keepingPlace } from "./focus.js";
import { grouped, name, vertexLink } from "./format.js";
import { pathOf, watched } from "./questions.js";
import { awaitList, lengthBound, listTask, nothingFound, showList } from "./stage.js";
import { address, given, go, noun, opened } from "./state.js";
import { parseOrder, table } from "./table.js";

/**
 * @typedef {{vertex: string, total: Exact, by_length: Record<string, Exact>, vertex_properties?: Properties[]}} Score
 * @typedef {Column<Score> & {header: string, value: (score: Score) => string}} ScoreColumn
 */

/** @type {Score[]} */
let scores = [];
let shownOrder = "";

/**
 * The table shows all properties unless the form names some.
 * @returns {Question}
 */
export const rankingQuestion = () => (
  { route: "top", rules: address().has("show") || !opened.graph.vertex_properties ? {} : { show: "all" }, own: { n: 200 }, csv: rankingCSV });

const order = () => given("rank_by") || "-total";

/**
 * @param {string} key
 * @param {string} title
 * @param {(score: Score) => Exact} count
 * @returns {ScoreColumn}
 */
const countColumn = (key, title, count) => (
  { key, title, header: key, isNumeric: true, value: (score) => String(count(score)), cell: (score) => grouped(count(score)) });

/**
 * @param {string} property
 * @returns {ScoreColumn}
 */
function propertyColumn(property) {
  const value = (/** @type {Score} */ score) => new Map(Object.entries(score.vertex_properties?.[0] ?? {})).get(property) ?? "";
  const isNumeric = scores.every((score) => Number.isFinite(Number(value(score))));
  return { key: `property:${property}`, title: name(property), header: property, isNumeric, value, cell: (score) => name(value(score)) };
}

/** @returns {ScoreColumn[]} */
function columns() {
  const properties = new Set(scores.flatMap((score) => Object.keys(score.vertex_properties?.[0] ?? {})));
  const lengths = [...new Set(scores.flatMap((score) => Object.keys(score.by_length)))].toSorted((a, b) => Number(a) - Number(b));
  return [
    { key: "vertex", title: "Vertex", header: "vertex", value: ({ vertex }) => vertex, cell: ({ vertex }) => vertexLink(vertex) },
    ...[...properties].toSorted().map(propertyColumn),
    countColumn("total", noun() === "ring" ? "Rings" : "Cycles", ({ total }) => total),
    ...lengths.map((length) => countColumn(`length_${length}`, `Length ${length}`, (score) => score.by_length[length] ?? 0)),
  ];
}

function sortedScores() {
  const { key, isFalling } = parseOrder(order());
  const column = columns().find((each) => each.key === key);
  if (!column) return scores;
  const collator = new Intl.Collator("en", { numeric: true });
  return scores.toSorted((a, b) => {
    const [x, y] = (isFalling ? [b, a] : [a, b]).map(column.value);
    return column.isNumeric ? Number(x) - Number(y) : collator.compare(x, y);
  });
}

export async function showRanking() {
  const path = pathOf(rankingQuestion(), watched);
  const loaded = await listTask.run(path, async (ask) => {
    awaitList();
    scores = await ask(path);
    shownOrder = "";
    showList(scores.length > 0 ? `The vertices on most ${noun()}s${lengthBound()}` : nothingFound(), []);
  });
  if (!loaded || order() === shownOrder) return loaded;
  shownOrder = order();
  const sorting = { order: order(), reorder: (/** @type {string} */ next) => go({ rank_by: next }) };
  keepingPlace(part("ranking"), () => fill(part("ranking"), scores.length > 0 && table(columns(), sortedScores(), { sorting })));
  return true;
}

/**
 * Quotes a cell, and keeps a spreadsheet from running it.
 * @param {string} text
 */
function csvCell(text) {
  const safe = /^\s*[=+\-@]/.test(text) && !/^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Returns the table as it is shown. */
function rankingCSV() {
  const all = columns();
  const rows = [all.map(({ header }) => header), ...sortedScores().map((score) => all.map(({ value }) => value(score)))];
  return rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}
