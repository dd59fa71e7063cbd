import { Module } from "../system/node.ts";
import { withRealFs } from "./real-fs.ts";

/**
 * Gives the function that loads another of our bundles. That gives null when tapcheck was bundled
 * into a program without it.
 */
export function lazily<Exports>(file: string): () => Exports | null {
  let loaded: Exports | null | undefined;
  return () => {
    try {
      loaded ??= withRealFs(() => Module.createRequire(import.meta.filename)(file));
    } catch {
      // The caller does without.
    }
    return loaded ?? null;
  };
}
