// Tables. Each column gives its header and its cells, so the two cannot come apart.

/** @import { Child } from "./dom.js" */
import { button, make } from "./dom.js";

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} key
 * @property {Child} title
 * @property {(row: Row, i: number) => Child} cell
 * @property {boolean} [isNumeric]
 * @property {string} [kind] a class
 */

/**
 * An order is a column's key, after a minus if the values fall.
 * @typedef {{order: string, reorder: (order: string) => void}} Sorting
 */

/** @param {string} order */
export const parseOrder = (order) => ({ key: order.replace(/^-/, ""), isFalling: order.startsWith("-") });

/** @param {{isNumeric?: boolean, kind?: string}} column */
const classOf = ({ isNumeric, kind }) => (isNumeric ? "amount" : kind ?? "text");

/**
 * @template Row
 * @param {Column<Row>} column
 * @param {Sorting} [sorting]
 */
function headerOf(column, sorting) {
  if (!sorting) return make(`th.${classOf(column)}`, column.title);
  const { key, isFalling } = parseOrder(sorting.order);
  const fallsNext = column.key === key ? !isFalling : column.isNumeric;
  const control = button("link", () => sorting.reorder(`${fallsNext ? "-" : ""}${column.key}`), column.title);
  control.dataset.place = column.key;
  const header = make(`th.${classOf(column)}`, control);
  if (column.key === key) header.ariaSort = isFalling ? "descending" : "ascending";
  return header;
}

/**
 * Gives a row a button that shows more of it, in the row that it returns.
 * @param {HTMLElement} row
 * @param {Node} details
 */
function foldUnder(row, details) {
  const folded = Object.assign(make("tr.properties", Object.assign(make("td", details), { colSpan: row.children.length + 1 })), { hidden: true });
  const toggle = Object.assign(button("link unfold", () => {
    folded.hidden = !folded.hidden;
    toggle.ariaExpanded = String(!folded.hidden);
  }, make("span", "More")), { ariaExpanded: "false", title: "More" });
  row.append(make("td.more", toggle));
  return folded;
}

/**
 * @template Row
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows in order
 * @param {{sorting?: Sorting, detailsOf?: (row: Row) => Node | undefined}} [options] a click on a header sorts; details are folded
 */
export function table(columns, rows, { sorting, detailsOf } = {}) {
  const details = rows.map((row) => detailsOf?.(row));
  const hasDetails = details.some(Boolean);
  const lines = rows.flatMap((row, i) => {
    const line = make("tr", ...columns.map((column) => make(`td.${classOf(column)}`, column.cell(row, i))));
    if (details[i]) return [line, foldUnder(line, details[i])];
    if (hasDetails) line.append(make("td.more"));
    return [line];
  });
  const head = make("tr", ...columns.map((column) => headerOf(column, sorting)), hasDetails && make("td.more"));
  return make(sorting ? "table.sortable" : "table", make("thead", head), make("tbody", ...lines));
}
