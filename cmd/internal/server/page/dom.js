// Building blocks for the page. Text goes in only as text nodes, so nothing from a graph can become markup.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`The page lacks #${id}.`);
  return element;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * Puts children in place of an element's, leaving out those that are false or missing.
 * @template {Element} T
 * @param {T} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/**
 * @param {string} selector a tag, and perhaps classes, as in "span.quiet"
 * @param {...Child} children
 */
export function make(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  return fill(element, ...children);
}

/**
 * @param {string} tag of SVG
 * @param {Record<string, string | number>} attributes
 * @param {...Child} children
 */
export function makeShape(tag, attributes, ...children) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  return fill(shape, ...children);
}

/**
 * Gives a list its values, and chooses one. It leaves the same ones in place, since the list may be open.
 * @param {string} id
 * @param {string[]} values
 * @param {string} chosen
 */
export function offer(id, values, chosen, labelOfEmpty = "") {
  const list = find(id, HTMLSelectElement);
  const isSame = list.length === values.length && values.every((value, i) => list.options[i].value === value);
  if (!isSame) fill(list, ...values.map((value) => new Option(value || labelOfEmpty, value)));
  return Object.assign(list, { value: chosen });
}

/**
 * @param {string} className
 * @param {() => void} action
 * @param {...Child} children
 */
export function button(className, action, ...children) {
  return Object.assign(make("button", ...children), { type: "button", className, onclick: action });
}

/**
 * @param {Child[]} items
 * @param {string} separator
 */
export const joined = (items, separator) => items.filter(Boolean).flatMap((item, i) => (i > 0 ? [separator, item] : [item]));

/** @param {[Child, Child][]} entries */
export const definitions = (entries) => make("dl", ...entries.flatMap(([term, value]) => [make("dt", term), make("dd", value)]));

/**
 * Returns list items whose backgrounds are bars.
 * @param {{label: Child, value: Child, size: number, action: () => void}[]} bars
 */
export function barItems(bars) {
  const largest = Math.max(...bars.map((bar) => bar.size));
  return bars.map(({ label, value, size, action }) => {
    const bar = button("bar", action, make("span", label), make("span", value));
    bar.style.setProperty("--share", `${(100 * size) / largest}%`);
    return make("li", bar);
  });
}

/**
 * Marks one button of a list as the chosen one.
 * @param {Element} list
 * @param {number} chosen
 */
export function markChosen(list, chosen) {
  list.querySelectorAll("li > button").forEach((item, i) => item.setAttribute("aria-current", String(i === chosen)));
}

/**
 * Copies text, and returns whether the browser allowed it.
 * @param {string} text
 */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function save(content, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
