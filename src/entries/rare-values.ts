// What a comparison loads for the kinds of value that most tests never have.

export { markupOf } from "../checks/values/dom.ts";
export { readKey } from "../checks/values/keys.ts";
export { pairMembers } from "../checks/values/members.ts";
export { addStores } from "../checks/values/stores.ts";

declare module "../system/parts.ts" {
  interface Parts {
    "rare-values": typeof import("./rare-values.ts");
  }
}
