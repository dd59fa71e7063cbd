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

/** A call's name, and the offsets of its arguments in the source. */
export interface CallSpans {
  name: string;
  args: { start: number; end: number; isText: boolean }[];
}

/** What `explain/` does for the runtime. */
export interface Explainer {
  findCall(source: string, position: Position, chain?: boolean): Call | undefined;
  findArguments(source: string, position: Position): CallSpans | undefined;
  compareValues(left: unknown, right: unknown): string[];
  /** An object on one line. */
  printLine(value: object): string;
  diffLines(left: string, right: string, legend?: string): string[];
  endsAwaitingWithTestDone(source: string): boolean;
}

const loaded = new Map<string, unknown>();

if (import.meta.filename) state.directories.add(path.dirname(import.meta.filename));

/** One of the entries at the top of src/, or null when tapcheck was bundled into a program without it. */
export function loadLazily<Exports>(entry: string): Exports | null {
  if (!loaded.has(entry)) {
    try {
      const require = Module.createRequire(import.meta.filename);
      loaded.set(
        entry,
        withRealFs(() => require(`./${entry}.cjs`)),
      );
    } catch {
      loaded.set(entry, null);
    }
  }
  return loaded.get(entry) as Exports | null;
}

/** The explaining module, if it is there. */
export function explainer(): Explainer | null {
  return loadLazily<{ explainer: Explainer }>("explain")?.explainer ?? null;
}
