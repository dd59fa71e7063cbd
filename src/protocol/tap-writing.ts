// The lines of TAP, and all escaping. Both the runtime and the command's flat stream use these.

export type Status = "pass" | "fail" | "todo" | "skip";

/** Starts a line that only `tapcheck` reads. Users' comments start with "# ", so none can. */
export const META = "#@ ";

const NAMED_CONTROLS = "\x07\b\t\n\v\f\r";
const CONTROLS = /[\p{Cc}\p{Cs}\u2028\u2029]/gu;
const CONTROLS_BUT_TAB = /(?!\t)[\p{Cc}\p{Cs}\u2028\u2029]/gu;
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

/** Text as comment lines. A final line break ends the last line rather than adding one. */
export function comment(text: string): string {
  const lines = splitLines(text);
  if (lines.length > 1 && lines.at(-1) === "") lines.pop();
  let comments = "";
  for (const line of lines) comments += `# ${defuse(visible(line))}\n`;
  return comments;
}

/** tap-parser opens a nested test at "# Subtest", unless a second space comes between. */
function defuse(line: string): string {
  return line.startsWith("Subtest") ? ` ${line}` : line;
}

function escapeDescription(description: string): string {
  if (!/[^ -~]|[\\#{]/.test(description)) return description;
  const escaped = description
    // meson knows no escapes, and would take "\# skip" for a directive.
    .replace(/\\|#(?=(\s*(?:skip|todo))?)/gi, (found, directive) =>
      directive ? "\\x23" : `\\${found}`,
    )
    // tap-parser takes a final brace for the start of a nested test.
    .replace(/\{(\s*)$/, "\\x7b$1");
  return oneLine(escaped);
}

/** Undoes the escapes of a description, except those that keep it on one line. */
export function unescapeDescription(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\(?:([\\#])|x(23|7b))/g, (_, plain?: string, hex: string = "") =>
    plain === undefined ? String.fromCharCode(Number.parseInt(hex, 16)) : plain,
  );
}

/** `ok 3 - description # SKIP reason` and its kin. */
export function resultLine(status: Status, number: number, text: string, reason = ""): string {
  let line = status === "pass" || status === "skip" ? `ok ${number}` : `not ok ${number}`;
  if (text !== "") line += ` - ${escapeDescription(text)}`;
  if (status === "skip" || status === "todo") {
    line += ` # ${status.toUpperCase()}${reason && ` ${escapeDescription(reason)}`}`;
  }
  return `${line}\n`;
}

/** `1..3`. */
export function planLine(count: number): string {
  return `1..${count}\n`;
}

/** The plan of a stream that runs nothing. */
export function skipAllLine(reason: string): string {
  return `1..0 # SKIP${reason && ` ${oneLine(reason)}`}\n`;
}

/** The line that tells a harness to stop. */
export function bailLine(reason: string): string {
  return `Bail out!${reason && ` # ${oneLine(reason)}`}\n`;
}
