// Runs in test processes. Node records one source map for each URL, but one file may be compiled
// in two ways in one process. So at the exit, this keeps the text of every script that has a map.
import type { Debugger, Session } from "node:inspector";
import { attempt } from "../system/attempt.ts";
import { writeAtomically } from "../system/files.ts";
import { fs, path } from "../system/node.ts";

/** What is kept of a script, as JSON. */
export interface KeptScript {
  url: string;
  text: string;
}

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
    const file = path.join(directory, `${hash}.json`);
    if (existsSync(file)) continue;
    session.post("Debugger.getScriptSource", { scriptId }, (error, result) => {
      if (error) return;
      const script: KeptScript = { url, text: result.scriptSource };
      writeAtomically(file, JSON.stringify(script));
    });
  }
}

/** Has the scripts of this thread written to `directory` when it ends. */
export function keepScripts(directory: string): void {
  if (SESSION in process) return;
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  Object.defineProperty(process, SESSION, { value: session });
  // If this fails, Node's own record remains, and the report names any script that it leaves out.
  process.on("exit", () => attempt(() => keep(session, directory)));
}
