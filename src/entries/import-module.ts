// `import()` for the bundles that start.ts runs: code from V8's cache cannot call it.

/** Imports a module. */
export function importModule(specifier: string): Promise<Record<string, unknown>> {
  return import(specifier);
}
