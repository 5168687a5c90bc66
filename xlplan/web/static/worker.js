// The worker that holds Python. It talks to solver.js.

import { fromBase64 } from "./base64.js";
import { runHighs } from "./highs.js";
import { startPython } from "./python.js";

// The libraries want an address for their files. They get one that exists nowhere, and are answered from memory.
const ADDRESS = "https://xlplan.invalid/";

/** @type {Record<string, string>} each gzipped, in Base64 */
let parts;
/** @type {any} */
let python;

self.fetch = async (url) => {
  const name = String(url).slice(ADDRESS.length);
  const type = name.endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
  return new Response(await unpack(name), { headers: { "Content-Type": type } });
};
self.onmessage = ({ data }) => (data.type === "start" ? start(data) : call(data)).catch(reportCrash);
self.onunhandledrejection = ({ reason }) => reportCrash(reason);

/** @param {any} error */
function reportCrash(error) {
  const lines = String(error?.message ?? error).trim();
  postMessage({ type: "crashed", reason: lines.split("\n").at(-1)?.slice(0, 200) });
}

/** @param {{parts: Record<string, string>}} message */
async function start(message) {
  parts = message.parts;
  python = await startPython(ADDRESS, unpack, importPart);
  python.pyimport("xlplan.web.door");
  postMessage({ type: "ready" });
}

/** @param {{call: string, request: object, contents: (Uint8Array | null)[]}} job */
async function call({ call: name, request, contents }) {
  const door = python.pyimport("xlplan.web.door");
  const say = (/** @type {string} */ text) => postMessage({ type: "progress", text });
  const given = contents.map((content) => content ?? undefined); // which is Python's None
  const ask = () => door.call(name, JSON.stringify(request), given, say);
  let answer = ask();
  if (!answer) {
    door.use_highs(await loadHighs());
    answer = ask();
  }
  const [result, bytes] = answer.toJs();
  answer.destroy();
  postMessage({ type: "result", result: JSON.parse(result), bytes });
}

/** Few plans need HiGHS, so the page does not wait for it to start. Returns whether the page has it. */
async function loadHighs() {
  if (!("highs.mjs" in parts && "highs.wasm" in parts)) {
    return false;
  }
  const library = await importPart("highs.mjs");
  const highs = await library.default({ locateFile: (/** @type {string} */ name) => ADDRESS + name });
  python.registerJsModule("highs_js", { run: runHighs.bind(null, highs) });
  return true;
}

/**
 * A blob is quicker, but WebKit lets this worker read none.
 * @param {string} name
 */
async function importPart(name) {
  const bytes = await unpack(name);
  return import(URL.createObjectURL(new Blob([bytes], { type: "text/javascript" }))).catch(
    () => import(`data:text/javascript,${encodeURIComponent(new TextDecoder().decode(bytes))}`),
  );
}

/** @param {string} name */
async function unpack(name) {
  const gzipped = new Response(fromBase64(parts[name])).body;
  return new Uint8Array(await new Response(gzipped?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer());
}
