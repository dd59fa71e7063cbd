// The parts that `loadPart` can load.
import "../system/parts.ts";

declare module "../system/parts.ts" {
  interface Parts {
    advice: typeof import("./advice.ts");
    compiler: typeof import("./compiler.ts");
    endings: typeof import("./endings.ts");
    explain: typeof import("./explain.ts");
    "keep-scripts": typeof import("./keep-scripts.ts");
    libraries: typeof import("./libraries.ts");
    selector: typeof import("./selector.ts");
    "tsx-assets": typeof import("./tsx-assets.ts");
    values: typeof import("./values.ts");
  }
}
