// Run by Node.js while the page is built: see bytecode.py.

import { readFile, writeFile } from "node:fs/promises";
import { startPython } from "./python.js";

const COMPILE = `
import base64, json, py_compile, sys
from pathlib import Path

def compile_modules():
    """All that is imported by now, and the rest of xlplan."""
    paths = {getattr(module, "__file__", None) or "" for module in list(sys.modules.values())}
    paths |= {str(path) for path in Path(sys.modules["xlplan"].__file__).parent.rglob("*.py")}
    bytecode = {}
    for path in sorted(path for path in paths if path.endswith(".py")):
        mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
        py_compile.compile(path, "/tmp/module.pyc", doraise=True, invalidation_mode=mode)
        bytecode[path] = base64.b64encode(Path("/tmp/module.pyc").read_bytes()).decode()
    return json.dumps(bytecode)

compile_modules()
`;

try {
  const python = await startPython(
    "./",
    async (name) => new Uint8Array(await readFile(name)),
    (name) => import(`./${name}`),
  );
  python.pyimport("xlplan.web.door").rehearse(new Uint8Array(await readFile("rehearsal.xlsx")));
  await writeFile("bytecode.json", python.runPython(COMPILE));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
