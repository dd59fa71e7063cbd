// What tsx is given for style sheets and media.
export { hookAssets, load } from "../loader/tsx-assets.ts";

declare module "../system/parts.ts" {
  interface Parts {
    "tsx-assets": typeof import("./tsx-assets.ts");
  }
}
