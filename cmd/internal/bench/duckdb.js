// Arguments: a CSV file of edges, and queries that each give a length
// and a count. Prints the counts and the seconds that the queries took.
import { DuckDBInstance } from "@duckdb/node-api";

const [path, ...queries] = process.argv.slice(1);
const instance = await DuckDBInstance.create(":memory:", { threads: "2", temp_directory: `${path}.spill` });
const connection = await instance.connect();
await connection.run("CREATE TABLE e AS FROM read_csv($1, header = false, columns = {s: 'INTEGER', t: 'INTEGER'})", [path]);

/** @type {Record<string, number>} */
const counts = {};
const began = performance.now();
for (const sql of queries) {
  const [[length, count]] = (await connection.runAndReadAll(sql)).getRows();
  counts[String(length)] = Number(count);
}
console.log(JSON.stringify({ counts, seconds: (performance.now() - began) / 1000 }));
