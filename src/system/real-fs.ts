// node:fs and node:path as they were before any test could stub them.
import { fs, path } from "./node.ts";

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

const realPaths = { ...path };

/** Runs `action` with these members back in their places. A stub may be a getter, or be frozen there. */
function withOriginals<Value>(owner: object, originals: object, action: () => Value): Value {
  const stubs: [string, PropertyDescriptor][] = [];
  for (const [name, value] of Object.entries(originals)) {
    const stub = Object.getOwnPropertyDescriptor(owner, name) ?? {};
    if (stub.value !== value && Reflect.defineProperty(owner, name, { value }))
      stubs.push([name, stub]);
  }
  try {
    return action();
  } finally {
    for (const [name, stub] of stubs) Reflect.defineProperty(owner, name, stub);
  }
}

/** Runs `action` past any stubs of the functions that read files. */
export function withRealFs<Value>(action: () => Value): Value {
  return withOriginals(fs, realFs, action);
}

/** Runs `action` past any stubs of node:path, through which Node finds a module. */
export function withRealPaths<Value>(action: () => Value): Value {
  return withOriginals(path, realPaths, action);
}

/** A file's bytes. By itself, `readFileSync` goes through functions that a test may have stubbed. */
export function readBytes(file: string): Buffer {
  return withRealFs(() => readFileSync(file));
}
