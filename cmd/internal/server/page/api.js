// The server's API, as the page uses it.

/**
 * Numbers that a double would change are kept as the text that the server sent.
 * @typedef {number | string} Exact
 * @typedef {Record<string, string>} Properties
 * @typedef {{from: string, to: string, time?: Exact, amount?: Exact, label?: string, key?: string, properties?: Properties}} Edge
 * @typedef {{vertices: string[], vertex_properties?: Properties[], edges?: Edge[], span?: Exact, min_amount?: Exact,
 *   sum?: Exact, product?: Exact, choices?: Exact}} Cycle
 * @typedef {{svg: string, names: string[], ends: number[][], vertex_properties?: Properties[]}} Picture
 * @typedef {{cycles: Cycle[], next: string, picture?: Picture, pictures: Picture[]}} Page
 * @typedef {{total: Exact, by_length: Record<string, Exact>, complete: boolean}} Counts
 * @typedef {{graph: string, revision: string, indexes: Index[], vertices: number, edges: number, undirected: boolean, time_unit?: string, with_time: number,
 *   with_amount: number, with_label: number, columns?: Properties, properties?: string[], vertex_properties?: string[],
 *   currency?: string, currency_property?: string, several_currencies?: boolean}} Graph
 * @typedef {{name: string, rules: string, cycles: number, log?: {first: number, last: number}}} Index
 * @typedef {Cycle & {seq: number, event: "came" | "went", at: string}} Entry
 * @typedef {{first?: string, last?: string, steps: boolean}} Period
 * @typedef {{name: string, value?: string, help: string, kind: string, repeats: boolean, reads?: string,
 *   choices?: {value: string, reads?: string}[], routes: string[]}} Rule
 * @typedef {{cycles: Exact, done: number}} Progress
 */

export class NeedsToken extends Error {}
class Missing extends Error {}

const cutOff = "The answer was cut off. The server has stopped, or the search ran out of time.";

/** @type {{path: string, response: Promise<Response>, controller: AbortController} | undefined} */
let prefetched;

/**
 * Sends a request now, whose answer the next request for that path takes.
 * @param {string} path
 */
export function prefetch(path) {
  const controller = new AbortController();
  prefetched = { path, response: request(path, controller.signal), controller };
  prefetched.response.catch(() => {}); // whoever takes it reports the error
}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
async function request(path, signal) {
  if (prefetched?.path === path) {
    const { response, controller } = prefetched;
    prefetched = undefined;
    signal?.addEventListener("abort", () => controller.abort());
    return response;
  }
  const token = sessionStorage.getItem("token") ?? localStorage.getItem("token");
  const headers = { "Lcdb-Mark-Fields": "true", ...(token ? { Authorization: `Bearer ${token}` } : {}) };
  const response = await fetch(`api/${path}`, { signal, headers }).catch((error) => {
    throw signal?.aborted ? error : new Error("The server does not answer. Is lcdb serve still running?");
  });
  if (response.status === 401) throw new NeedsToken(token ? "That token is wrong." : "");
  if (!response.ok) throw new ([404, 410].includes(response.status) ? Missing : Error)((await response.json()).error);
  return response;
}

/**
 * @param {string} _key
 * @param {unknown} value
 * @param {{source?: string}} [context]
 * @returns {unknown}
 */
function keepDigits(_key, value, context) {
  return typeof value === "number" && context?.source && context.source !== String(value) ? context.source : value;
}

/**
 * Yields the whole lines of an answer, and throws at one that reports an error.
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
async function* linesOf(path, signal) {
  const reader = (await request(path, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  const read = () => reader?.read().catch(() => undefined); // a broken connection ends the answer early
  let pending = "";
  for (let part = await read(); part && !part.done; part = await read()) {
    const lines = (pending + part.value).split("\n");
    pending = lines.pop() ?? "";
    for (const line of lines) {
      const value = JSON.parse(line, keepDigits);
      if (value.error) throw new Error(value.error);
      yield value;
    }
  }
}

/**
 * Returns the last line of an answer, and passes on the progress and the notices before it.
 * @template T
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @param {(progress: Progress) => void} [onProgress]
 * @param {(notice: string) => void} [onNotice]
 * @returns {Promise<T>}
 */
export async function ask(path, signal, onProgress, onNotice) {
  for await (const line of linesOf(path, signal)) {
    if (!line.progress) return line;
    if (line.notice) onNotice?.(line.notice);
    else onProgress?.(line.progress);
  }
  throw new Error(cutOff);
}

/**
 * Returns the lines of a listing, without the one that ends it.
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<unknown[]>}
 */
export async function askForLines(path, signal) {
  const lines = [];
  for await (const line of linesOf(path, signal)) {
    signal.throwIfAborted();
    if ("complete" in line) return lines;
    lines.push(line);
  }
  throw new Error(cutOff);
}

/**
 * Returns an answer, or nothing if what was asked about does not exist.
 * @template T
 * @param {Promise<T>} answer
 */
export const unlessMissing = (answer) => answer.catch((error) => {
  if (!(error instanceof Missing)) throw error;
  return undefined;
});

/**
 * Returns a whole answer as a file.
 * @param {string} path
 * @param {AbortSignal} signal
 */
export async function fetchFile(path, signal) {
  const response = await request(path, signal);
  return response.blob().catch(() => {
    throw new Error(cutOff);
  });
}
