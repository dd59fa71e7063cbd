// The parts of the checks that most tests do not need.
import { loadLazily } from "../runtime/explainer.ts";

/** The wording of some failures, if it is there. */
export function details(): typeof import("./details/all.ts") | null {
  return loadLazily("details");
}

/** What `as_checks` does, if it is there. */
export function libraries(): typeof import("./libraries.ts") | null {
  return loadLazily("libraries");
}
