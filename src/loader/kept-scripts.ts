// Runs in test processes. Node records one source map for each URL, but one file may be compiled
// in two ways in one process. So at the exit, this records that of every script in the same form.
import type { Debugger, Session } from "node:inspector";
import { attempt, unlessThrown } from "../system/attempt.ts";
import { writeAtomically } from "../system/files.ts";
import { fs, path } from "../system/node.ts";

/** A script's map, and the lengths of its lines, each less one character of its break. */
export type MapRecord = { data?: object | null; lineLengths?: number[] };

/** How Node records maps in a file of coverage, by URL. */
export type MapRecords = { "source-map-cache"?: Record<string, MapRecord> };

const { existsSync } = fs;
const SESSION = Symbol.for("tapcheck.kept-scripts");

function keep(session: Session, directory: string): void {
  const scripts: Debugger.ScriptParsedEventDataType[] = [];
  // V8 forgets its block counts when a debugger leaves, so this one stays to the end.
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => scripts.push(params));
  session.post("Debugger.enable");
  session.post("Debugger.setSkipAllPauses", { skip: true });
  for (const { url, scriptId, hash, sourceMapURL } of scripts) {
    if (!sourceMapURL?.startsWith("data:") || /[\\/]node_modules[\\/]/.test(url)) continue;
    // It sorts before Node's own files, and so is read first.
    const file = path.join(directory, `compiled-${hash}.json`);
    if (existsSync(file)) continue;
    session.post("Debugger.getScriptSource", { scriptId }, (error, result) => {
      const json = Buffer.from(sourceMapURL.split(",")[1] ?? "", "base64").toString();
      const data = unlessThrown(() => JSON.parse(json));
      if (error || !data) return;
      const lines = result.scriptSource.split(/\r(?!\n)|[\n\u2028\u2029]/);
      const record: MapRecord = { data, lineLengths: lines.map(({ length }) => length) };
      writeAtomically(file, JSON.stringify({ "source-map-cache": { [url]: record } }));
    });
  }
}

/** Has the maps of this thread written to `directory` when it ends. */
export function keepScripts(directory: string): void {
  if (SESSION in process) return;
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  Object.defineProperty(process, SESSION, { value: session });
  // If this fails, Node's own record remains, and the report names any script that it leaves out.
  process.on("exit", () => attempt(() => keep(session, directory)));
}
