// The lines of TAP, and their escaping. Both the runtime and the command's flat stream use these.
import { oneLine, splitLines, visible } from "../system/text.ts";

/** How a test ended. */
export type Status = "pass" | "fail" | "todo" | "skip";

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
