// Names, amounts and times as people read them. Each has its exact text too, and names.js decides which shows.

/** @import { Edge, Exact } from "./api.js" */
import { button, definitions, make } from "./dom.js";
import { twoSpellings } from "./names.js";
import { openVertex, opened } from "./state.js";

/** @param {Exact} number */
export const grouped = (number) => String(number).replace(/\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ","));

/**
 * @param {Exact} number
 * @param {string} noun
 */
export function plural(number, noun) {
  return `${grouped(number)} ${Number(number) === 1 ? noun : noun === "vertex" ? "vertices" : `${noun}s`}`;
}

/**
 * Spells out the characters that would hide or reorder text.
 * @param {string} text
 */
export const visible = (text) =>
  text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

/**
 * Shortens a long text in the middle. People know an address by both ends, and a path mostly by its last.
 * @param {string} text
 */
export function name(text) {
  const letters = [...visible(text)];
  const [longest, head, tail] = text.includes("/") ? [32, 9, 22] : [24, 8, 6];
  const short = letters.length > longest ? [...letters.slice(0, head), "…", ...letters.slice(-tail)] : letters;
  return twoSpellings("bdi.name", short.join(""), letters.join(""));
}

/** @param {string} vertex */
export const vertexLink = (vertex) => button("link", () => openVertex(vertex), name(vertex));

/**
 * Groups the digits. Beyond what can be taken in at a glance, it rounds, and writes powers of 1,000.
 * @param {Exact} exact
 */
function amountText(exact) {
  const value = Number(exact);
  if (!Number.isFinite(value) || /^-?\d{1,12}(\.\d{1,4})?$/.test(String(exact))) return grouped(exact);
  if (value === 0 || (Math.abs(value) >= 1e-6 && Math.abs(value) < 1e12)) {
    return value.toLocaleString("en", Math.abs(value) < 100 ? { maximumSignificantDigits: 5 } : { maximumFractionDigits: 2 });
  }
  const [digits, power] = value.toLocaleString("en", { notation: "engineering", maximumSignificantDigits: 5 }).split("E");
  return `${digits} × 10${[...power].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;
}

/** @param {Exact} exact */
export const amount = (exact) => twoSpellings("span.number", amountText(exact), String(exact));

/**
 * Returns the number of decimals with which amounts are written one below the other: none for whole numbers, and
 * else two, or up to eight where small amounts need them.
 * @param {(Exact | undefined)[]} amounts
 */
function commonDecimals(amounts) {
  const needed = amounts.map((each) => {
    const size = Math.abs(Number(each));
    if (!(size >= 1e-6 && size < 1e12) || Number.isInteger(size)) return 0;
    const written = String(size).split(".")[1].length;
    return Math.max(2, Math.min(written, written <= 4 ? 4 : 2 - Math.floor(Math.log10(size))));
  });
  return Math.max(0, ...needed);
}

/**
 * Returns the function that writes the amounts of one column, with equal decimals and their currency.
 * @param {(Exact | undefined)[]} amounts
 */
export function amountColumn(amounts) {
  const decimals = commonDecimals(amounts);
  const format = new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  /**
   * @param {Exact} exact
   * @param {string} [currency]
   */
  return (exact, currency = opened.graph.currency) => {
    const size = Math.abs(Number(exact));
    const text = size === 0 || (size >= 1e-6 && size < 1e12) ? format.format(Number(exact)) : amountText(exact);
    return make("span.number", twoSpellings("span", text, String(exact)), Boolean(currency) && make("span.currency", " ", name(currency ?? "")));
  };
}

/**
 * Returns the currency that some edges have in common, if it is known.
 * @param {Edge[]} [edges]
 */
export function currencyOf(edges = []) {
  const { currency, currency_property: property } = opened.graph;
  const [first, ...others] = new Set(edges.map((edge) => (property ? edge.properties?.[property] : currency)));
  return others.length === 0 ? first : undefined;
}

/**
 * Lists what an edge has beside its columns: its key and its properties.
 * @param {Edge} edge
 */
export function detailsOf({ key, properties = {} }) {
  const entries = [...(key === undefined ? [] : [["key", key]]), ...Object.entries(properties)];
  return entries.length > 0 ? definitions(entries.map(([property, value]) => [make("bdi", visible(property)), make("bdi", visible(value))])) : undefined;
}

/** @type {Record<string, number>} */
const millisecondsIn = { d: 864e5, h: 36e5, m: 6e4, s: 1e3, date: 1e3, ms: 1, us: 1e-3, ns: 1e-6 };

const unit = () => millisecondsIn[opened.graph.time_unit ?? "s"] ?? 1e3;

/**
 * Returns a time as milliseconds since 1970.
 * @param {Exact} time
 */
export const instant = (time) => (opened.graph.time_unit === "date" ? Date.parse(String(time)) : Number(time) * unit());

/**
 * Writes a date in UTC, without the parts that are zero.
 * @param {Exact} time
 */
export function timeText(time) {
  if (opened.period.steps) return `step ${grouped(time)}`;
  return new Date(instant(time)).toISOString().slice(0, 19).replace("T", " ").replace(/( 00:00)?:00$/, "");
}

/** @param {Exact} exact */
export const time = (exact) => twoSpellings("span.number", timeText(exact), String(exact));

/**
 * Writes a span by its two largest units.
 * @param {Exact} exact in the graph's unit
 */
export function span(exact) {
  if (opened.period.steps) return make("span.number", plural(exact, "step"));
  let left = Number(exact) * unit();
  const parts = [];
  for (const [symbol, size] of Object.entries({ d: 864e5, h: 36e5, min: 6e4, s: 1e3, ms: 1 })) {
    const whole = Math.floor(left / size);
    if (whole > 0 || parts.length > 0) parts.push(whole > 0 ? `${whole} ${symbol}` : "");
    left -= whole * size;
  }
  const own = `${exact} ${opened.graph.time_unit === "date" ? "s" : opened.graph.time_unit}`;
  return twoSpellings("span.number", parts.slice(0, 2).join(" ").trim() || own, own);
}
