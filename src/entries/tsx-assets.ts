// What tsx is given for style sheets and media.
export { hookAssets, load } from "../loader/tsx-assets.ts";
