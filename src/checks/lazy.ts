// Loads the parts of the checks that most tests do not need. Each is null when tapcheck was bundled
// into a program without it.
import { withRealFs } from "../runtime/real-fs.ts";
import { Module } from "../system/node.ts";

function lazily<Exports>(file: string): () => Exports | null {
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

/** The wording of some failures. */
export const details = lazily<typeof import("./details/all.ts")>("./details.cjs");

/** What `as_checks` does. */
export const libraries = lazily<typeof import("./libraries.ts")>("./libraries.cjs");
