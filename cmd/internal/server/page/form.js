// The form is built from the server's table of rules. A view's usual rules stand in front, and so does each that is
// set and in use. The others are folded.

/** @import { Rule } from "./api.js" */
/** @import { Changes } from "./state.js" */
/** @import { View } from "./views.js" */
import { refresh } from "./changes.js";
import { completing, typedIn } from "./completion.js";
import { fill, find, make, part } from "./dom.js";
import { labelOf } from "./labels.js";
import { rulesOf } from "./questions.js";
import { address, given, isOn, opened } from "./state.js";

/** @type {Record<string, string>} */
const headings = { edge: "Edges", vertex: "Vertices", path: "Along the ring", shape: "Rings", ends: "Paths", work: "The search" };
/** @type {Record<string, string>} */
const listedUnder = { avoid_where: "vertex", merge: "vertex", novelty: "shape", part: "work" };

/** @type {Record<string, string>} */
const measures = { sum: "Total amount", product: "Product", "min-amount": "Smallest amount", span: "Span of time", length: "Length" };

const attributes = ["time", "amount", "label"];
const form = find("query", HTMLFormElement);
const orderRules = () => opened.rules.filter((rule) => rule.kind === "order");

/** @param {string} [attribute] */
function graphHas(attribute) {
  const { with_time: time, with_amount: amount, with_label: label } = opened.graph;
  return !attribute || /** @type {Record<string, number>} */ ({ time, amount, label })[attribute] > 0;
}

/** @param {Rule} rule */
function hintOf(rule) {
  const { steps } = opened.period;
  /** @type {Record<string, string>} */
  const byName = {
    from: "any vertex", to: "any vertex", through: "any vertex", avoid: "no vertex", ratio: "e.g. 0.9:1", window: steps ? "e.g. 30" : "e.g. 7d", merge_by: "e.g. owner",
    where: graphHas("amount") ? "e.g. amount >= 1000" : 'e.g. to != "x"',
  };
  /** @type {Record<string, string>} */
  const byValue = {
    T: steps ? "a step" : "YYYY-MM-DD", EXPR: 'e.g. name contains "x"', "LO:HI": "low:high", "U,V": "from,to", "I/N": "e.g. 1/4",
    COL: "a property", PROP: "a property", SRC: "another graph", D: "e.g. 30s",
  };
  return byName[rule.name] ?? byValue[rule.value ?? ""] ?? "";
}

/**
 * An input drops line breaks, which a name may have. This holds the whole text for as long as it is not edited.
 * @type {WeakMap<HTMLInputElement, string>}
 */
const unedited = new WeakMap();

/**
 * @param {Rule} rule
 * @param {string} value
 */
function textInput(rule, value) {
  const input = Object.assign(document.createElement("input"), {
    name: rule.name, value, placeholder: hintOf(rule), autocomplete: "off", spellcheck: false, required: rule.name === "max_length",
  });
  input.setAttribute("aria-label", labelOf(rule.name));
  unedited.set(input, value);
  input.addEventListener("input", () => unedited.delete(input));
  return rule.value === "V" ? completing(input) : input;
}

/** @param {Rule} rule */
function fieldOf(rule) {
  if (!rule.value) {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", name: rule.name, checked: isOn(rule.name) });
    return Object.assign(make("label.switch", box, labelOf(rule.name)), { title: rule.help });
  }
  const values = address().getAll(rule.name);
  const inputs = (values.length > 0 ? values : [""]).map((value) => textInput(rule, value));
  const field = Object.assign(make("div.field", make("span", labelOf(rule.name)), ...inputs), { title: rule.help });
  field.dataset.value = rule.value;
  if (rule.repeats) {
    const add = Object.assign(make("button.link.add", "+"), { type: "button", ariaLabel: `One more ${labelOf(rule.name)}` });
    add.addEventListener("click", () => field.appendChild(textInput(rule, "")).focus());
    field.firstElementChild?.append(add);
  }
  return field;
}

/** The rules of order exclude each other, and so share one list. */
function orderField() {
  const options = orderRules().flatMap((rule) => (rule.choices ?? [])
    .filter((choice) => graphHas(choice.reads))
    .map(({ value }) => new Option(`${measures[value] ?? value}: ${rule.name}`, `${rule.name} ${value}`, false, given(rule.name) === value)));
  return make("label.field.order", "Best first", Object.assign(make("select", new Option("As found", ""), ...options), { id: "order" }));
}

/** @param {string} [name] of a rule, or an id */
const controlsNamed = (name) => (name ? [.../** @type {NodeListOf<HTMLElement>} */ (form.querySelectorAll(`[name="${name}"], #${name}`))] : []);

/**
 * Returns the name of the field that a rule has.
 * @param {Rule} rule
 */
const fieldName = (rule) => (rule.kind === "order" ? "order" : rule.name);

let shownFor = "";

/**
 * Builds the form anew if the address has another query, and otherwise leaves what is being typed.
 * @param {View} view
 */
export function showForm(view) {
  form.hidden = view.usual.length === 0;
  if (form.hidden) return;
  const used = rulesOf(view.questions()[0]);
  const key = JSON.stringify([opened.path, view.name, String(used), attributes.map(graphHas), opened.rules.map((rule) => address().getAll(rule.name))]);
  if (key === shownFor) return;
  shownFor = key;
  const focused = form.contains(document.activeElement) ? document.activeElement?.getAttribute("name") ?? document.activeElement?.id : "";
  const place = controlsNamed(focused).findIndex((control) => control === document.activeElement);

  const rules = opened.rules.filter((rule) => rule.kind !== "order" && (graphHas(rule.reads) || address().has(rule.name)));
  const set = opened.rules.filter((rule) => address().has(rule.name));
  const usual = view.usual.filter((name) => name !== "distinct" || attributes.some(graphHas));
  const inFront = [...new Set([...usual, ...set.filter((rule) => used.has(rule.name)).map(fieldName)])];
  const front = inFront.flatMap((name) => (name === "order" ? [orderField()] : rules.filter((rule) => rule.name === name).map(fieldOf)));
  fill(part("usual"), ...front.filter((field) => field.matches(".field")));
  fill(part("switches"), ...front.filter((field) => field.matches(".switch")));

  const folded = rules.filter((rule) => !inFront.includes(rule.name));
  const order = inFront.includes("order") ? [] : [orderField()];
  const sectionOf = (/** @type {Rule} */ rule) => listedUnder[rule.name] ?? listedUnder[rule.kind] ?? (rule.kind in headings ? rule.kind : "work");
  fill(part("folded"), ...Object.entries(headings).map(([kind, heading]) => {
    const own = folded.filter((rule) => sectionOf(rule) === kind).toSorted((a, b) => Number(!a.value) - Number(!b.value));
    return own.length > 0 && make("fieldset", make("legend", heading), make("div.fields", ...own.map(fieldOf), ...(kind === "shape" ? order : [])));
  }));
  const unused = set.filter((rule) => !used.has(rule.name)).map((rule) => labelOf(rule.name));
  part("unused").textContent = unused.length > 0 ? `Not used in ${view.label}: ${unused.join(", ")}` : "";
  const controls = controlsNamed(focused);
  (controls[place] ?? controls.at(-1))?.focus();
}

function readForm() {
  /** @type {Changes} */
  const query = {};
  const [order, measure] = find("order", HTMLSelectElement).value.split(" ");
  for (const rule of opened.rules) {
    const inputs = [...form.querySelectorAll("input")].filter((input) => input.name === rule.name);
    query[rule.name] = inputs.map((input) => (rule.value ? unedited.get(input) ?? typedIn(input) : input.checked ? "true" : ""));
  }
  if (order) query[order] = measure;
  return query;
}

/**
 * Whoever searches through another vertex wants to see that one, and not the panel of the one before.
 * @param {Changes} query
 */
function panelFor(query) {
  const [before, now] = [address().getAll("through"), [query.through].flat().map(String).filter(Boolean)];
  const isLeft = before.includes(given("vertex")) && !now.includes(given("vertex"));
  return now.findLast((vertex) => !before.includes(vertex)) ?? (isLeft ? "" : given("vertex"));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const query = readForm();
  refresh({ ...query, vertex: panelFor(query) });
});
form.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type === "checkbox")) form.requestSubmit();
});
part("more").addEventListener("click", () => {
  part("folded").hidden = !part("folded").hidden;
  part("more").ariaExpanded = String(!part("folded").hidden);
});
