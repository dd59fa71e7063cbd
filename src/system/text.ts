// Text as lines, and made safe to print whatever control characters it holds.

const NAMED_CONTROLS = "\x07\b\t\n\v\f\r";

// Ranges, not \p{…}: V8 looks such properties up when it parses the bundle, in every process.
const CONTROLS = /[\0-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029]/gu;

const CONTROLS_BUT_TAB = /[\0-\x08\n-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029]/gu;

const COLOURS = /\x1b\[[\d;:]*m/g;

const NOT_PLAIN = /[^ -~]/;

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

/** Writes one character as `\n`, `\001` or `\u2028`. */
export function escapeCharacter(character: string): string {
  const named = "abtnvfr"[NAMED_CONTROLS.indexOf(character)];
  if (named) return `\\${named}`;
  const code = character.codePointAt(0) ?? 0;
  if (code < 0xa0) return `\\${code.toString(8).padStart(3, "0")}`;
  const hex = code.toString(16).padStart(4, "0");
  return code > 0xffff ? `\\u{${hex}}` : `\\u${hex}`;
}

/** Makes text safe inside a line: control characters and line separators become escapes. */
export function oneLine(text: string): string {
  return NOT_PLAIN.test(text) ? text.replace(CONTROLS, escapeCharacter) : text;
}

/** Drops colour codes. */
export function withoutColour(text: string): string {
  return text.includes("\x1b") ? text.replace(COLOURS, "") : text;
}

/** Makes a line of output harmless: colours go, tabs stay, other controls become escapes. */
export function visible(line: string): string {
  if (!NOT_PLAIN.test(line)) return line;
  return withoutColour(line).replace(CONTROLS_BUT_TAB, escapeCharacter);
}

/** Splits text at everything that some TAP reader takes for the end of a line. */
export function splitLines(text: string): string[] {
  return text.split(LINE_BREAK);
}

/** Cuts text to a limit, and says so. */
export function clip(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}... (truncated)` : text;
}

/** The offset at which each line starts, with line breaks as JavaScript counts them. */
export function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (const end of text.matchAll(new RegExp(LINE_BREAK, "g")))
    starts.push(end.index + end[0].length);
  return starts;
}

/** Text less its byte-order mark. */
export function withoutMark(text: string): string {
  return text.replace(/^\ufeff/, "");
}

/** `1 file`, `2 files`. */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
