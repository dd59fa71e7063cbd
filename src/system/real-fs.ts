// The file system as it was before any test could stub it.
import { fs } from "./node.ts";

const { readFileSync, realpathSync, statSync, existsSync, openSync, readSync, closeSync } = fs;

/** The functions through which we, and Node's module loader, read files. */
export const realFs = {
  readFileSync,
  realpathSync,
  statSync,
  existsSync,
  openSync,
  readSync,
  closeSync,
};

/** Runs `action` with those functions back in their places. */
export function withRealFs<Value>(action: () => Value): Value {
  const names = Object.keys(realFs);
  const current = Object.fromEntries(names.map((name) => [name, Reflect.get(fs, name)]));
  Object.assign(fs, realFs);
  try {
    return action();
  } finally {
    Object.assign(fs, current);
  }
}
