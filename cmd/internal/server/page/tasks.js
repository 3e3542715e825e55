// Each part of the page loads by a task of its own, so that choosing a ring does not restart a long count.
// The tasks and the downloads share one progress bar and one button that stops them.

/** @import { Progress } from "./api.js" */
import { ask } from "./api.js";
import { find, part } from "./dom.js";
import { watchFocus } from "./focus.js";
import { grouped } from "./format.js";
import { addNotice, dropNotices } from "./notices.js";
import { showProblem } from "./problem.js";
import { hasEnds } from "./state.js";

/** @type {Set<AbortController>} */
const running = new Set();
/** @type {Task[]} */
const tasks = [];
let reveal = 0;
let unfinished = 0;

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
      const answer = await ask(path, signal, showProgress, (notice) => signal.aborted || addNotice(this, notice));
      signal.throwIfAborted();
      return /** @type {never} */ (answer);
    };
    this.outcome = runStoppably(() => work(asker, signal), "Searching…", controller).then((isDone) => {
      const triesAgain = !isDone && !(signal.aborted && this.staysStopped);
      if (controller === this.controller && triesAgain) this.key = "";
      return isDone;
    });
    return this.outcome;
  }

  cancel() {
    this.controller.abort();
    this.key = "";
    dropNotices(this);
  }
}

/** Forgets every result, so that the next view asks again. */
export function cancelAll() {
  for (const task of tasks) task.cancel();
}

/**
 * Does work that the button Stop ends, and returns whether it has ended well. An error is shown, not thrown.
 * @param {(signal: AbortSignal) => Promise<void>} work
 * @param {string} doing
 */
export async function runStoppably(work, doing, controller = new AbortController()) {
  if (running.size === 0) {
    showProgress({ cycles: 0, done: 0 }, doing);
    reveal = window.setTimeout(() => (part("working").hidden = false), 400);
  }
  running.add(controller);
  try {
    await whileBusy(work(controller.signal));
    return !controller.signal.aborted;
  } catch (error) {
    if (!controller.signal.aborted) showProblem(/** @type {Error} */ (error));
    return false;
  } finally {
    running.delete(controller);
    if (running.size === 0) hideProgress();
  }
}

/**
 * Marks the page as unfinished until some work has ended.
 * @param {Promise<void>} work
 */
export async function whileBusy(work) {
  document.body.ariaBusy = String(++unfinished > 0);
  await work.finally(() => (document.body.ariaBusy = String(--unfinished > 0)));
}

/** @param {Progress} progress */
function showProgress({ cycles, done }, doing = "Searching…") {
  const bar = find("progress", HTMLProgressElement);
  if (Number(done) > 0) bar.value = Number(done);
  else bar.removeAttribute("value");
  part("so-far").textContent = Number(cycles) > 0 ? `${grouped(cycles)} ${hasEnds() ? "paths" : "cycles"} so far` : doing;
}

function hideProgress() {
  clearTimeout(reveal);
  const keepFocus = watchFocus();
  part("working").hidden = true;
  keepFocus();
}

part("stop").addEventListener("click", () => {
  for (const controller of running) controller.abort();
  showProblem(new Error("Stopped. A shorter length, a vertex or a window makes a search faster."));
});
