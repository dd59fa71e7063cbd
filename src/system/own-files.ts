// tapcheck's own built files and dependencies.
import { isDependency } from "./file-types.ts";
import { Module, path } from "./node.ts";
import { withRealFs, withRealPaths } from "./real-fs.ts";

/** The path of one of tapcheck's built files. */
export function ownFile(name: string): string {
  return path.join(path.dirname(import.meta.filename), name);
}

const OWN_DIRECTORY = path.dirname(import.meta.filename) + path.sep;

/** Whether a file is one of tapcheck's built files. */
export function isOwnFile(file: string): boolean {
  return file.startsWith(OWN_DIRECTORY);
}

/** Whether a file belongs to an installed package. tapcheck counts as one even where it is linked. */
export function isInstalled(file: string): boolean {
  return isDependency(file) || isOwnFile(file);
}

let loadingOwn = false;

/** Whether the loader is at work of its own. */
export function isLoadingOwn(): boolean {
  return loadingOwn;
}

/** Does work of the loader's own, such as compiling. What it loads and opens is not the tests'. */
export function asOwnWork<Value>(work: () => Value): Value {
  const before = loadingOwn;
  loadingOwn = true;
  try {
    return work();
  } finally {
    loadingOwn = before;
  }
}

/** `import()`, for code that may have come from V8's cache. */
export function importModule(specifier: string): Promise<Record<string, unknown>> {
  return requireOwn<{ importModule: typeof importModule }>(
    ownFile("import-module.cjs"),
  ).importModule(specifier);
}

let ownRequire: NodeJS.Require | undefined;

/** Runs a `require` of our own, past the loader's hooks and past any stubs of node:fs or node:path. */
export function loadAsOwn<Exports>(load: () => Exports): Exports {
  return asOwnWork(() => withRealPaths(() => withRealFs(load)));
}

/** Loads one of tapcheck's dependencies. */
export function requireOwn<Exports>(name: string): Exports {
  return loadAsOwn(() => {
    ownRequire ??= Module.createRequire(import.meta.filename);
    return ownRequire(name);
  });
}
