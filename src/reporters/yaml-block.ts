// A failure as the YAML block of TAP 13 and 14, in the subset that prove can parse.
import { type FailureFields, failureFields, failureText } from "../protocol/failure.ts";
import { clip, escapeCharacter, splitLines, visible } from "../system/text.ts";
import type { Result } from "./tap-stream.ts";

/** Perl's pattern for a string in double quotes gives up at twice this length. */
const MAX_QUOTED = 30_000;
/** A printed number, boolean or string that YAML reads as that very value. */
const LITERAL = /^(-?(0|[1-9]\d{0,14})(\.\d{1,15})?|true|false|"[ !#-[\]-~]{0,999}")$/;
/** Some tools take such a line for the end of the block, or of the stream, wherever it stands. */
const ENDS_BLOCK = /^\s*($|\.\.\.|Bail out!)/i;

function printable(text: string): string[] {
  return splitLines(text).map((line) =>
    visible(line).replace(/[\ufeff\ufffe\uffff]/g, escapeCharacter),
  );
}

function quoted(text: string): string {
  const whole = printable(clip(text, MAX_QUOTED)).join("\n");
  return whole.includes("\n") ? JSON.stringify(whole) : `'${whole.replaceAll("'", "''")}'`;
}

function block(lines: string[]): string {
  const all = lines.flatMap(printable);
  if (!/^\S/.test(all[0] ?? "") || all.some((line) => ENDS_BLOCK.test(line)))
    return quoted(lines.join("\n"));
  return `|${all.map((line) => `\n    ${line}`).join("")}`;
}

function side(text: string | undefined): string | undefined {
  return text === undefined || LITERAL.test(text) ? text : quoted(text);
}

/** A unified diff. tap-mocha-reporter shows values only as one, so short ones get theirs too. */
function unified({ actual, expected, diff }: FailureFields): string | undefined {
  const marked = (mark: string, text: string): string[] => splitLines(text).map((it) => mark + it);
  let lines: string[];
  // Ours has a legend, and is indented under it.
  if (diff) lines = splitLines(diff.replaceAll("\n  ", "\n")).slice(1);
  else if (actual === undefined || expected === undefined) return undefined;
  else lines = [...marked("- ", actual), ...marked("+ ", expected)];
  return block(["--- actual", "+++ expected", ...lines]);
}

/** The notes that the keys of the first failure do not hold: later failures, and what was logged. */
function otherNotes({ notes, reason = "", failures }: Result): string[] {
  const start = notes.indexOf(reason);
  if (!failures?.[0] || start === -1) return notes;
  return notes.toSpliced(start, splitLines(failureText(failures[0]).trimEnd()).length);
}

/** The lines that follow a failed result's own. */
export function yamlBlock(result: Result): string {
  const { reason, description, location, failures } = result;
  const fields = failureFields(
    failures?.[0] ?? {
      message: reason || description,
      place: location && `${location.file}:${location.line}`,
    },
  );
  const { message, operator, place, values, stack } = fields;
  const details = values.map(
    ({ label, text }) => `\n    - ${label.replace(/\W/g, "_") || "text"}: ${quoted(text)}`,
  );
  const output = otherNotes(result).map((note) => `| ${note}`.trimEnd());
  const keys = {
    // Not `message`: tap-junit would show nothing else, and node-tap all but that.
    error: quoted(message),
    operator: operator && quoted(operator),
    // tap-arc shows only the two sides. tape too gives an error as the actual one.
    actual: side(fields.actual ?? (fields.expected === undefined ? message : undefined)),
    expected: side(fields.expected),
    // tap-spec crashes on a place that has no name before it.
    at: place && quoted(`test (${place})`),
    details: details.join(""),
    // It also crashes on a line with no colon, unless `stack` has come first.
    // A crash has its stack among its output.
    stack: block(stack.length > 0 ? stack : output),
    diff: unified(fields),
    output: stack.length > 0 && output.length > 0 && block(output),
  };
  const lines = Object.entries(keys).map(([key, value]) => (value ? `  ${key}: ${value}\n` : ""));
  return `  ---\n${lines.join("").replace("\n  details: \n", "\n  details:\n")}  ...\n`;
}
