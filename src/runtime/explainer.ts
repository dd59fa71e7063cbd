// Loads the code that only a failure needs.
import type * as Explain from "../explain/index.ts";
import { fs, Module, path } from "../system/node.ts";
import { state } from "./state.ts";

let loaded: typeof Explain | null | undefined;

if (import.meta.filename) state.directories.add(path.dirname(import.meta.filename));

/** Runs `action` with the real `fs`, which Node's loader reads through and a test may have stubbed. */
export function withRealFs<Value>(action: () => Value): Value {
  const names = Object.keys(state.real.fs);
  const current = Object.fromEntries(names.map((name) => [name, Reflect.get(fs, name)]));
  Object.assign(fs, state.real.fs);
  try {
    return action();
  } finally {
    Object.assign(fs, current);
  }
}

/** The explaining module, or null when tapcheck was bundled into a program without it. */
export function explainer(): typeof Explain | null {
  if (loaded === undefined) {
    try {
      const require = Module.createRequire(import.meta.filename);
      loaded = withRealFs(() => require("./explain.cjs") as typeof Explain);
    } catch {
      loaded = null;
    }
  }
  return loaded;
}
