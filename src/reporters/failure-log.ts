// Names each failure on standard error, where nobody is going to read standard output.
import type { Listener } from "../protocol/events.ts";
import { printError } from "../system/command-output.ts";
import { clip, oneLine } from "../system/text.ts";
import { comments } from "./tap-stream.ts";
import { failuresIn } from "./wording.ts";

const MAX_DETAILS = 4000;

/** Events in, comments out, so that they do no harm if both streams go to one file. */
export const failureLog: Listener = (event) => {
  for (const { title, lines } of failuresIn(event)) {
    const details = clip(lines.map((line) => `\n  ${line}`).join(""), MAX_DETAILS);
    printError(comments([`FAIL ${oneLine(title)}${details}`]));
  }
};
