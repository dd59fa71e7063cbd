// What `as_checks` loads.
export { wrapLibrary } from "../checks/libraries/stand-in.ts";

declare module "../system/parts.ts" {
  interface Parts {
    libraries: typeof import("./libraries.ts");
  }
}
