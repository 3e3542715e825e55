// The form's words for the rules. A rule that is not listed here gets its own name.

/** @type {Record<string, string>} */
const labels = {
  min_length: "Min. length", max_length: "Max. length", min_amount: "Min. amount", max_amount: "Max. amount",
  mix_currencies: "Mix currencies as they stand",
  chronological: "In time order", distinct: "Each ring once", allow_ties: "Equal times are in order", per_edge: "Each choice of edges",
  highest: "Best first", lowest: "Best first",
};

/** @param {string} field */
export const labelOf = (field) => labels[field] ?? field[0].toUpperCase() + field.slice(1).replaceAll("_", " ");

/** The server puts each field that a message names between these two characters. */
const markedField = /\ue000(\w+)\ue001/g;

/** @param {string} message */
export const withLabels = (message) => message.replace(markedField, (_, field) => `“${labelOf(field)}”`);

/** @param {string} message */
export const fieldsIn = (message) => [...message.matchAll(markedField)].map(([, field]) => field);
