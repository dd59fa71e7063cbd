// The package `tapcheck/describe`.
export * from "./describe/collect.ts";
export type { Context, Done } from "./describe/types.ts";
