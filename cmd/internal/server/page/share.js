// The buttons that take a view's result out of the page: as files, or as the commands that ask the same.

/** @import { Question } from "./questions.js" */
/** @import { View } from "./views.js" */
import { button, copy, fill, make, part } from "./dom.js";
import { download } from "./download.js";
import { pathOf } from "./questions.js";
import { hasEnds } from "./state.js";
import { Task } from "./tasks.js";

const commandTask = new Task();
/** @type {Question[]} */
let questions = [];

/** @param {View} view */
export function showShare(view) {
  questions = view.questions();
  commandTask.cancel();
  part("command").hidden = true;
  part("share").hidden = questions.length === 0 || (view.name === "paths" && !hasEnds());
  part("copy-command").hidden = questions.every((question) => question.hasNoCommand);
  fill(part("further"), ...questions.slice(1).map((question) =>
    Object.assign(button("", () => download(question, "csv"), question.label), { id: question.file ?? question.route, title: question.hint })));
}

part("csv").addEventListener("click", () => download(questions[0], "csv"));
part("json").addEventListener("click", () => download(questions[0], "json"));
part("copy-command").addEventListener("click", () => {
  commandTask.cancel();
  void commandTask.run("command", async (ask) => {
    /** @type {{command: string}[]} */
    const answers = await Promise.all(questions.filter((question) => !question.hasNoCommand).map((question) => {
      const own = Object.entries(question.own ?? {}).filter(([, value]) => value !== "").map((option) => option.join("="));
      return ask(pathOf(question, { command: question.route, own }, "command"));
    }));
    const lines = answers.map(({ command }) => command).join("\n");
    const [copied, text] = [await copy(lines), make("code", lines)];
    fill(part("command"), make("span.quiet", copied ? "Copied: " : "Press Ctrl-C to copy: "), text).hidden = false;
    if (!copied) getSelection()?.selectAllChildren(text);
  });
});
