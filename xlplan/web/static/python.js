// Start Python from the parts that assets.py packs. The page's worker runs this, and so does compile.js.

/**
 * Pyodide fetches two more parts by itself, from `address`.
 * @param {string} address
 * @param {(name: string) => Promise<Uint8Array>} part
 * @param {(name: string) => Promise<any>} importPart imports a part as a module
 * @returns {Promise<any>} Pyodide
 */
export async function startPython(address, part, importPart) {
  const text = async (/** @type {string} */ name) => new TextDecoder().decode(await part(name));
  const block = part("files.bin");
  const [loader, interpreter] = await Promise.all([importPart("pyodide.mjs"), importPart("pyodide.asm.mjs")]);
  return loader.loadPyodide({
    indexURL: address,
    packageBaseUrl: address,
    lockFileContents: await text("pyodide-lock.json"),
    createPyodideModule: interpreter.default,
    fsInit: async (/** @type {any} */ fileSystem) =>
      writeFiles(fileSystem, JSON.parse(await text("files.json")), await block),
  });
}

/** @type {(fileSystem: any, sizes: [string, number][], block: Uint8Array) => void} */
function writeFiles(fileSystem, sizes, block) {
  const folders = new Set();
  let start = 0;
  for (const [path, size] of sizes) {
    const folder = path.slice(0, path.lastIndexOf("/"));
    if (!folders.has(folder)) {
      fileSystem.mkdirTree(folder);
      folders.add(folder);
    }
    fileSystem.writeFile(path, block.subarray(start, start + size), { canOwn: true });
    start += size;
  }
}
