// One line of live progress at the foot of the terminal.

import { atExit, print } from "../system/command-output.ts";
import { SHOW_CURSOR, terminalWidth } from "../system/terminal.ts";

const REDRAW_EVERY = 80;
const CLEAR_REST = "\x1b[K";
const HIDE_CURSOR = "\x1b[?25l";

/** The line at the foot of a terminal that shows how far the run is. */
export interface Progress {
  /** Prints whole lines above the progress line. */
  log(text: string): void;
  stop(): void;
}

/** Cuts text to some columns. Anything beyond Latin letters is taken to be two wide. */
export function fit(text: string, columns: number): string {
  let width = 0;
  let end = 0;
  for (const character of text) {
    width += character === "\t" ? 8 : character > "\u10ff" ? 2 : 1;
    if (width > columns) break;
    end += character.length;
  }
  return text.slice(0, end);
}

/** Draws over the old line rather than clearing it first, which is what would flicker. */
export function startProgress(describe: () => string): Progress {
  if (terminalWidth() === undefined || process.env.TERM === "dumb")
    return { log: print, stop: () => {} };
  let drawn = "";
  const line = (): string => {
    drawn = describe();
    return `${fit(drawn, (terminalWidth() ?? 80) - 1)}${CLEAR_REST}\r`;
  };
  const timer = setInterval(() => describe() !== drawn && print(line()), REDRAW_EVERY);
  const stop = (): void => {
    clearInterval(timer);
    forget();
    print(`\r${CLEAR_REST}${SHOW_CURSOR}`);
  };
  const forget = atExit(stop);
  print(HIDE_CURSOR);
  return { log: (text) => print(`\r${CLEAR_REST}${text}${line()}`), stop };
}
