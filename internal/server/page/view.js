// Showing results. Names reach the document only as text.

/** @import { Counts, Cycle, Edge, Exact, Graph, Page, Score } from "./api.js" */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`The page has no ${id}.`);
  return element;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * @param {string} tag
 * @param {...(string | Node)} children
 * @returns {HTMLElement}
 */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/**
 * @param {() => void} action
 * @param {...(string | Node)} children
 */
function button(action, ...children) {
  const element = make("button", ...children);
  element.addEventListener("click", action);
  return element;
}

/** @param {Exact} count */
export const grouped = (count) => BigInt(count).toLocaleString("en");

/** @param {Graph} graph */
export function showGraph(graph) {
  part("size").textContent = `${grouped(graph.vertices)} vertices · ${grouped(graph.edges)} ${graph.undirected ? "undirected" : "directed"} edges`;
  /** @type {Record<string, number>} */
  const has = { time: graph.with_time, amount: graph.with_amount, label: graph.with_label };
  has.attribute = has.time + has.amount + has.label;
  for (const field of document.querySelectorAll("[data-needs]")) {
    field.toggleAttribute("hidden", !has[field.getAttribute("data-needs") ?? ""]);
  }
  const dates = graph.time_unit === "date";
  for (const [name, hint] of [["since", "YYYY-MM-DD"], ["until", "YYYY-MM-DD"], ["window", "e.g. 7d"]]) {
    document.querySelector(`[name=${name}]`)?.setAttribute("placeholder", dates ? hint : "");
  }
}

/**
 * @param {string} id
 * @param {{name: string, count: Exact, action: () => void}[]} bars
 */
function showBars(id, bars) {
  const most = Math.max(1, ...bars.map((bar) => Number(bar.count)));
  part(id).replaceChildren(...bars.map(({ name, count, action }) => {
    const bar = button(action, make("span", name), make("span", grouped(count)));
    bar.style.setProperty("--share", `${Math.max(1, (100 * Number(count)) / most)}%`);
    bar.title = name;
    return make("li", bar);
  }));
}

/**
 * @param {Counts} counts
 * @param {(length: string) => void} choose
 */
export function showCounts(counts, choose) {
  part("total").textContent = `${counts.complete ? "" : "At least "}${grouped(counts.total)} ${counts.total === 1 ? "cycle" : "cycles"}`;
  showBars("lengths", Object.entries(counts.by_length).map(([length, count]) => ({ name: `Length ${length}`, count, action: () => choose(length) })));
}

/**
 * @param {Score[]} scores
 * @param {(vertex: string) => void} visit
 */
export function showTop(scores, visit) {
  showBars("top", scores.map(({ vertex, total }) => ({ name: vertex, count: total, action: () => visit(vertex) })));
}

/**
 * @param {Cycle} cycle
 * @param {Graph} graph
 */
function summary(cycle, graph) {
  const seconds = Number(cycle.span);
  const [size, unit] = seconds >= 86400 ? [86400, "days"] : seconds >= 3600 ? [3600, "hours"] : [60, "minutes"];
  const span = graph.time_unit === "date" ? `${(seconds / size).toFixed(1)} ${unit}` : cycle.span;
  return [
    cycle.span === undefined ? "" : `span ${span}`,
    cycle.min_amount === undefined ? "" : `smallest ${cycle.min_amount}`,
    Number(cycle.choices) > 1 ? `one of ${cycle.choices} choices` : "",
  ].filter(Boolean).join(" · ");
}

/**
 * @param {Cycle} cycle
 * @param {(vertex: string) => void} visit
 */
function showTransfers(cycle, visit) {
  /** @type {Edge[]} */
  const edges = cycle.edges ?? cycle.vertices.map((from, i) => ({ from, to: cycle.vertices[(i + 1) % cycle.vertices.length] }));
  /** @type {[string, (edge: Edge) => string | number | Node | undefined][]} */
  const columns = [
    ["From", (edge) => button(() => visit(edge.from), edge.from)],
    ["To", (edge) => button(() => visit(edge.to), edge.to)],
    ["Time", (edge) => edge.time],
    ["Amount", (edge) => edge.amount],
    ["Label", (edge) => edge.label],
  ];
  for (const name of new Set(edges.flatMap((edge) => Object.keys(edge.properties ?? {})))) {
    columns.push([name, (edge) => new Map(Object.entries(edge.properties ?? {})).get(name)]);
  }
  const used = columns.filter(([, cell]) => edges.some((edge) => cell(edge) !== undefined));
  /** @type {(tag: string, title: string, value: string | number | Node) => HTMLElement} */
  const cellOf = (tag, title, value) => Object.assign(make(tag, value instanceof Node ? value : String(value)), { className: title === "Amount" ? "amount" : "" });
  part("transfers").replaceChildren(make("table",
    make("thead", make("tr", ...used.map(([title]) => cellOf("th", title, title)))),
    make("tbody", ...edges.map((edge) => make("tr", ...used.map(([title, cell]) => cellOf("td", title, cell(edge) ?? "")))))));
}

/**
 * @param {Page} page
 * @param {(vertex: string) => void} visit
 */
function showPicture({ picture }, visit) {
  // The server has escaped the names in it, and the page's policy would run no script from it.
  part("picture").replaceChildren(picture
    ? new DOMParser().parseFromString(picture.svg, "image/svg+xml").documentElement
    : make("p", "These cycles are too large to draw."));
  part("picture").firstElementChild?.setAttribute("role", "group");
  for (const vertex of part("picture").querySelectorAll(".vertex")) {
    const go = () => visit(picture?.names[Number(vertex.getAttribute("data-vertex"))] ?? "");
    vertex.setAttribute("tabindex", "0");
    vertex.setAttribute("role", "link");
    vertex.addEventListener("click", go);
    vertex.addEventListener("keydown", (event) => event instanceof KeyboardEvent && event.key === "Enter" && go());
  }
}

/** Shows the whole picture if its text can then be read, and otherwise what lies around the chosen cycle. */
function frameChosen() {
  const svg = part("picture").querySelector("svg");
  if (!svg?.clientWidth) return;
  /** @param {string} selector */
  const frame = (selector) => {
    const boxes = [.../** @type {NodeListOf<SVGGraphicsElement>} */ (svg.querySelectorAll(selector))].map((shape) => shape.getBBox());
    const [left, right] = [Math.min(...boxes.map((box) => box.x)), Math.max(...boxes.map((box) => box.x + box.width))];
    const [top, bottom] = [Math.min(...boxes.map((box) => box.y)), Math.max(...boxes.map((box) => box.y + box.height))];
    const zoom = Math.min(svg.clientWidth / (right - left + 24), svg.clientHeight / (bottom - top + 24));
    return { x: (left + right) / 2, y: (top + bottom) / 2, zoom };
  };
  const whole = frame(".vertex, .arrow");
  const { x, y, zoom } = whole.zoom >= 0.7 ? whole : frame(".chosen");
  const [width, height] = [svg.clientWidth, svg.clientHeight].map((size) => size / Math.min(zoom, 1.05));
  svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
}
window.addEventListener("resize", frameChosen);

/**
 * @param {Page} page
 * @param {Graph} graph
 * @param {(vertex: string) => void} visit
 */
export function showPage(page, graph, visit) {
  showPicture(page, visit);
  const rows = page.cycles.map((cycle, i) => button(() => choose(i), [...cycle.vertices, cycle.vertices[0]].join(" → "), make("small", summary(cycle, graph))));
  /** @param {number} chosen */
  const choose = (chosen) => {
    rows.forEach((row, i) => row.setAttribute("aria-pressed", String(i === chosen)));
    for (const shape of part("picture").querySelectorAll("[data-arrow]")) {
      shape.classList.toggle("chosen", page.picture?.arrows[chosen].includes(Number(shape.getAttribute("data-arrow"))));
    }
    for (const shape of part("picture").querySelectorAll("[data-vertex]")) {
      shape.classList.toggle("chosen", page.cycles[chosen].vertices.includes(page.picture?.names[Number(shape.getAttribute("data-vertex"))] ?? ""));
    }
    frameChosen();
    showTransfers(page.cycles[chosen], visit);
  };
  rows.forEach((row, i) => row.addEventListener("keydown", (event) => {
    const next = i + Number(event.key === "ArrowDown") - Number(event.key === "ArrowUp");
    if (next === i || !rows[next]) return;
    event.preventDefault();
    rows[next].focus();
    choose(next);
  }));
  part("cycles").replaceChildren(...rows.map((row) => make("li", row)));
  part("shown").hidden = rows.length === 0;
  if (rows.length > 0) choose(0);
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
