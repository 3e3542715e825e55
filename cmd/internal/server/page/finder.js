// The box that finds a vertex and opens its panel. It is no rule, and changes no result.

import { completing, typedIn } from "./completion.js";
import { find, part } from "./dom.js";
import { given, go, opened } from "./state.js";

const box = completing(find("find-name", HTMLInputElement));
let shownFor = "";

/** The box names the open vertex, unless another is being typed. */
export function showFinder() {
  box.placeholder = box.ariaLabel = opened.graph.with_amount > 0 ? "Find an account" : "Find a vertex";
  if (given("vertex") !== shownFor) box.value = shownFor = given("vertex");
}

part("find").addEventListener("submit", (event) => {
  event.preventDefault();
  box.value = shownFor = box.value === shownFor ? shownFor : typedIn(box);
  box.select();
  go({ vertex: shownFor, added: "" });
});
