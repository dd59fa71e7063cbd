// The old name of module-names.ts.
export * from "./module-names.ts";
