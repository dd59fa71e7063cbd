// Loads the code that only a failure needs.

import { Module, path } from "../system/node.ts";
import { withRealFs } from "./real-fs.ts";
import type { Position } from "./stack.ts";
import { state } from "./state.ts";

/** A call in a source file. */
export interface Call {
  /** From the function's name to the closing parenthesis. */
  text: string;
  args: string[];
}

/** What `explain/` does for the runtime. */
export interface Explainer {
  findCall(source: string, position: Position, chain?: boolean): Call | undefined;
  compareValues(left: unknown, right: unknown): string[];
  diffLines(left: string, right: string, legend?: string): string[];
  endsAwaitingWithTestDone(source: string): boolean;
}

let loaded: Explainer | null | undefined;

if (import.meta.filename) state.directories.add(path.dirname(import.meta.filename));

/** The explaining module, or null when tapcheck was bundled into a program without it. */
export function explainer(): Explainer | null {
  if (loaded === undefined) {
    try {
      const require = Module.createRequire(import.meta.filename);
      loaded = withRealFs(() => require("./explain.cjs").explainer as Explainer);
    } catch {
      loaded = null;
    }
  }
  return loaded;
}
