// A table that is sorted by a click on a header.

/** @import { Child } from "./dom.js" */
import { button, make } from "./dom.js";

/**
 * An order is a column's key, after a minus if the values fall.
 * @template Row
 * @typedef {{key: string, title: Child, cell: (row: Row) => Child, isNumeric?: boolean, kind?: string}} Column kind is a class
 */

/** @param {string} order */
export const parseOrder = (order) => ({ key: order.replace(/^-/, ""), isFalling: order.startsWith("-") });

/**
 * @template Row
 * @param {Column<Row>[]} columns
 * @param {Row[]} rows in order
 * @param {string} order
 * @param {(order: string) => void} reorder
 */
export function sortableTable(columns, rows, order, reorder) {
  const { key, isFalling } = parseOrder(order);
  const headers = columns.map((column) => {
    const fallsNext = column.key === key ? !isFalling : column.isNumeric;
    const control = button("link", () => reorder(`${fallsNext ? "-" : ""}${column.key}`), column.title);
    control.dataset.place = column.key;
    const header = make(column.isNumeric ? "th.amount" : "th", control);
    if (column.key === key) header.ariaSort = isFalling ? "descending" : "ascending";
    return header;
  });
  const lines = rows.map((row) => make("tr", ...columns.map(({ cell, isNumeric, kind }) => make(`td.${isNumeric ? "amount" : kind ?? "text"}`, cell(row)))));
  return make("table.sortable", make("thead", make("tr", ...headers)), make("tbody", ...lines));
}

/**
 * Runs a change that builds an element's controls anew, and leaves the focus on the one in the same place.
 * @param {Element} element
 * @param {() => void} rebuild
 */
export function keepingPlace(element, rebuild) {
  const place = element.contains(document.activeElement) ? document.activeElement?.getAttribute("data-place") : null;
  rebuild();
  const control = [...element.querySelectorAll("button")].find((each) => each.dataset.place === place);
  control?.focus({ preventScroll: true });
}
