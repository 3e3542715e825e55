// Each part of the page loads by a task of its own, so that choosing a ring does not restart a long count.
// The tasks share one progress bar and one button that stops them.

/** @import { Progress } from "./api.js" */
import { ask } from "./api.js";
import { find, part } from "./dom.js";
import { watchFocus } from "./focus.js";
import { grouped } from "./format.js";
import { withLabels } from "./labels.js";
import { showProblem } from "./problem.js";
import { hasEnds } from "./state.js";

/** @type {Set<AbortController>} */
const running = new Set();
/** @type {Task[]} */
const tasks = [];
let reveal = 0;

/** @typedef {<T>(path: string) => Promise<T>} Asker */

export class Task {
  key = "";
  controller = new AbortController();
  /** Whether the work for the key has ended well. */
  outcome = Promise.resolve(false);

  /** @param {{staysStopped?: boolean}} [options] work that stays stopped starts again only with another key, or once cancelled */
  constructor({ staysStopped = false } = {}) {
    this.staysStopped = staysStopped;
    tasks.push(this);
  }

  /**
   * Starts work in place of the task's last, unless that had the same key. An error is shown, not thrown.
   * @param {string} key
   * @param {(ask: Asker, signal: AbortSignal) => Promise<void>} work
   */
  run(key, work) {
    if (key === this.key) return this.outcome;
    this.cancel();
    const controller = new AbortController();
    const { signal } = controller;
    Object.assign(this, { key, controller });
    /** @type {Asker} */
    const asker = async (path) => {
      const answer = await ask(path, signal, showProgress, showNotice);
      signal.throwIfAborted();
      return /** @type {never} */ (answer);
    };
    setRunning(controller, true);
    this.outcome = work(asker, signal).then(() => !signal.aborted, (error) => {
      if (!signal.aborted) showProblem(error);
      const triesAgain = !(signal.aborted && this.staysStopped);
      if (controller === this.controller && triesAgain) this.key = "";
      return false;
    }).finally(() => setRunning(controller, false));
    return this.outcome;
  }

  cancel() {
    this.controller.abort();
    this.key = "";
  }
}

/** Forgets every result, so that the next view asks again. */
export function cancelAll() {
  for (const task of tasks) task.cancel();
}

/**
 * @param {AbortController} controller
 * @param {boolean} isRunning
 */
function setRunning(controller, isRunning) {
  if (isRunning && running.size === 0) {
    showProgress({ cycles: 0, done: 0 });
    reveal = window.setTimeout(() => (part("working").hidden = false), 400);
  }
  running[isRunning ? "add" : "delete"](controller);
  document.body.ariaBusy = String(running.size > 0);
  if (running.size === 0) {
    clearTimeout(reveal);
    const keepFocus = watchFocus();
    part("working").hidden = true;
    keepFocus();
  }
}

/** @param {Progress} progress */
function showProgress({ cycles, done }) {
  const bar = find("progress", HTMLProgressElement);
  if (Number(done) > 0) bar.value = Number(done);
  else bar.removeAttribute("value");
  part("so-far").textContent = Number(cycles) > 0 ? `${grouped(cycles)} ${hasEnds() ? "paths" : "cycles"} so far` : "Searching…";
}

/** @param {string} notice */
export function showNotice(notice) {
  Object.assign(part("notice"), { textContent: notice && `Note: ${withLabels(notice)}`, hidden: !notice });
}

part("stop").addEventListener("click", () => {
  for (const controller of running) controller.abort();
  showProblem(new Error("Stopped. A shorter length, a vertex or a window makes a search faster."));
});
