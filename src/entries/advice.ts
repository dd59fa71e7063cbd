// What the loader loads to explain an error.
export { adviseOnUse, findMistake } from "../loader/advice.ts";

declare module "../system/parts.ts" {
  interface Parts {
    advice: typeof import("./advice.ts");
  }
}
