// Compiled to CommonJS, a module copies its own exports, and all exports of each module that it
// imports as a whole, one getter at a time. In a library of many modules that is most of the time
// of loading it, and no copy is needed where the original is already marked as an ES module's.
import type { Edit } from "./edit.ts";

/** The start of each of esbuild's helpers, and what to put before its body. */
const SHORT_CUTS: [RegExp, (names: string[]) => string][] = [
  [
    /\bvar __toESM\d*=\((mod\d*),(isNodeMode\d*),target\d*\)=>/,
    ([mod, isNodeMode]) => `!${isNodeMode}&&${mod}&&${mod}.__esModule?${mod}:`,
  ],
  [
    /\bvar __toCommonJS\d*=(mod\d*)=>(?=__copyProps\d*\((__defProp\d*))/,
    ([mod, define]) => `${define}(${mod},"__esModule",{value:true})||`,
  ],
];
/** The helpers come first, and are short. */
const HELPERS_LENGTH = 4000;

/** The edits that spare a module those copies. */
export function withCheapHelpers(code: string): Edit[] {
  const head = code.slice(0, HELPERS_LENGTH);
  return SHORT_CUTS.flatMap(([start, text]) => {
    const found = start.exec(head);
    return found
      ? [{ at: found.index + found[0].length, length: 0, text: text(found.slice(1)) }]
      : [];
  });
}
