// tapcheck's own built files and dependencies.
import { Module, path } from "./node.ts";

/** The path of one of tapcheck's built files. */
export function ownFile(name: string): string {
  return path.join(path.dirname(import.meta.filename), name);
}

let loadingOwn = false;

/** Whether the module being loaded is one of the loader's own dependencies. */
export function isLoadingOwn(): boolean {
  return loadingOwn;
}

/** Loads one of tapcheck's dependencies, which the hooks then leave alone. */
export function requireOwn<Exports>(name: string): Exports {
  const before = loadingOwn;
  loadingOwn = true;
  try {
    return Module.createRequire(import.meta.filename)(name);
  } finally {
    loadingOwn = before;
  }
}
