// Loads the wording that only some failed checks need.
import { withRealFs } from "../runtime/real-fs.ts";
import { Module } from "../system/node.ts";

type Details = typeof import("./details/all.ts");

let loaded: Details | null | undefined;

/** The wording module, or null when tapcheck was bundled into a program without it. */
export function details(): Details | null {
  try {
    if (loaded === undefined)
      loaded = withRealFs(() => Module.createRequire(import.meta.filename)("./details.cjs"));
  } catch {
    loaded = null;
  }
  return loaded as Details | null;
}
