import { loadLazily } from "../../runtime/explainer.ts";

interface RareValues {
  addStores: typeof import("./stores.ts").addStores;
  markupOf: typeof import("./dom.ts").markupOf;
  pairMembers: typeof import("./members.ts").pairMembers;
  readKey: typeof import("./keys.ts").readKey;
}

/** The code for rare kinds of value. Without it, in a bundle, they are never called equal. */
export function rare(): RareValues | null {
  return loadLazily("rare-values");
}
