// The server's API, as the page uses it.

/**
 * Numbers that a double would change are kept as the text that the server sent.
 * @typedef {number | string} Exact
 * @typedef {{from: string, to: string, time?: Exact, amount?: Exact, label?: string, properties?: Record<string, string>}} Edge
 * @typedef {{vertices: string[], edges?: Edge[], span?: Exact, min_amount?: Exact, choices?: Exact}} Cycle
 * @typedef {{svg: string, names: string[], arrows: number[][]}} Picture
 * @typedef {{cycles: Cycle[], next: string, picture?: Picture}} Page
 * @typedef {{total: Exact, by_length: Record<string, Exact>, complete: boolean}} Counts
 * @typedef {{vertex: string, total: Exact}} Score
 * @typedef {{graph: string, vertices: number, edges: number, undirected: boolean, time_unit?: string,
 *   with_time: number, with_amount: number, with_label: number}} Graph
 * @typedef {{cycles: Exact, done: number}} Progress
 */

export class NeedsToken extends Error {}

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function request(path, signal) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(`api/${path}`, { signal, headers: token ? { Authorization: `Bearer ${token}` } : {} }).catch((error) => {
    throw signal?.aborted ? error : new Error("The server does not answer. Is lcdb serve still running?");
  });
  if (response.status === 401) throw new NeedsToken(token ? "That token is wrong." : "");
  if (!response.ok) throw new Error((await response.json()).error);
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
 * Returns the last line of an answer, and passes on the progress before it.
 * @template T
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @param {(progress: Progress) => void} [onProgress]
 * @returns {Promise<T>}
 */
export async function ask(path, signal, onProgress) {
  const reader = (await request(path, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) {
    const lines = (pending + part.value).split("\n");
    pending = lines.pop() ?? "";
    for (const line of lines) {
      const value = JSON.parse(line, keepDigits);
      if (value.error) throw new Error(value.error);
      if (!value.progress) return value;
      onProgress?.(value.progress);
    }
  }
  throw new Error("The answer was cut off.");
}
