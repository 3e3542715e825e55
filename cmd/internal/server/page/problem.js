// Shows an error, and leads to the field and the place in it that the server's message names.

import { NeedsToken } from "./api.js";
import { fill, make, part } from "./dom.js";
import { fieldsIn, withLabels } from "./labels.js";

export function clearProblem() {
  part("problem").hidden = true;
  part("query").after(part("problem"));
  for (const input of document.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
}

/** @param {Error} error */
export function showProblem(error) {
  clearProblem();
  part("login").hidden = !(error instanceof NeedsToken);
  for (const waiting of document.querySelectorAll(".waiting")) waiting.replaceWith(make("span.quiet", "Not finished"));

  // An expression's error ends with "(line:column)", then the expression, then a line that points.
  const whole = withLabels(error.message.replace(/^invalid query: /, ""));
  const [message, quoted] = whole.split("\n | ");
  const column = /\(\d+:(\d+)\)$/.exec(message);
  const field = fieldsIn(error.message)[0] ?? "";
  const inputs = [.../** @type {NodeListOf<HTMLInputElement>} */ (part("query").querySelectorAll(`input[name="${field}"]`))];
  const input = inputs.find((each) => each.value === quoted) ?? inputs[0];
  const letters = [...(quoted ?? "")];
  const before = letters.slice(0, Number(column?.[1]) - 1).join("");
  const rest = (quoted ?? "").slice(before.length);
  const token = /^([\p{L}\p{N}_]+|.)/u.exec(rest)?.[0] ?? "";

  const pointed = Boolean(column && quoted);
  fill(part("problem"),
    pointed ? message.slice(0, column?.index) : whole,
    pointed && make("code", before, make("mark", token || " "), rest.slice(token.length)));
  part("problem").hidden = !message;
  if (!input || part("query").hidden) return;
  if (part("folded").hidden && part("folded").contains(input)) part("more").click();
  input.closest(".fields")?.after(part("problem"));
  input.setAttribute("aria-invalid", "true");
  input.focus();
  if (pointed) input.setSelectionRange(before.length, before.length + token.length);
}
