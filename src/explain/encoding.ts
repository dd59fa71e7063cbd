// Explains replacement characters in a quoted check.

import { type Detail, detail } from "../protocol/failure.ts";
import { positionOf } from "../runtime/location.ts";
import { pathOf } from "../system/paths.ts";
import { realFs, withRealFs } from "../system/real-fs.ts";
import type { Frame } from "../system/stack.ts";

/** A note, if the file that a frame is in has bytes that are not UTF-8. */
export function encodingNote(frame: Frame | undefined): Detail[] {
  const file = positionOf(frame)?.file ?? "";
  try {
    const name = pathOf(file);
    const bytes = withRealFs(() => realFs.readFileSync(name));
    if (process.getBuiltinModule("node:buffer").isUtf8(bytes)) return [];
  } catch {
    return [];
  }
  return [detail("note", "the source file is not saved as UTF-8")];
}
