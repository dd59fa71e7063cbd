// Line diffs, bounded in size and time.
import { type Detail, detail } from "../protocol/failure.ts";
import { unlessThrown } from "../system/attempt.ts";
import { requireOwn } from "../system/own-files.ts";
import { escapeCharacter, oneLine } from "../system/text.ts";
import { commonPrefix } from "./strings.ts";

const CONTEXT = 3;
/** Texts of up to this many lines are shown whole. */
const SHORT = 16;
const MAX_LINES = 40;
const MAX_WIDTH = 160;
/** Past these, lines are shown as replaced rather than matched up. */
const MAX_COMPARED = 2000;
const MAX_EDITS = 200;

type Line = [sign: " " | "-" | "+", text: string];

function changes(left: string[], right: string[]): Line[] {
  // A user's bundle does not have it.
  const library = unlessThrown(() => requireOwn<typeof import("diff")>("diff/lib/diff/array.js"));
  const parts = library?.diffArrays(left, right, { maxEditLength: MAX_EDITS }) ?? [
    { removed: true, added: false, value: left.slice(0, MAX_LINES / 2) },
    { removed: false, added: true, value: right.slice(0, MAX_LINES / 2) },
  ];
  return parts.flatMap(({ added, removed, value }) =>
    value.map((text): Line => [added ? "+" : removed ? "-" : " ", text]),
  );
}

/** A changed line, with the white space that the eye would miss made visible. */
function markSpaces(text: string): string {
  return text
    .replace(/ +$/, (spaces) => "·".repeat(spaces.length))
    .replace(/(?! )[\p{Zs}\p{Cf}]/gu, escapeCharacter);
}

function render(sign: string, text: string, focus: number): string {
  const start = text.length > MAX_WIDTH && sign !== " " ? Math.max(0, focus - 40) : 0;
  const cut = text.slice(start, start + MAX_WIDTH);
  const part = `${start > 0 ? "..." : ""}${cut}${start + MAX_WIDTH < text.length ? "..." : ""}`;
  return `  ${sign} ${oneLine(sign === " " ? part : markSpaces(part))}`.trimEnd();
}

/** The changed lines of two texts with some context, after a `legend` that names the sides. */
export function diffLines(leftText: string, rightText: string, legend: string): Detail {
  const left = leftText.split("\n");
  const right = rightText.split("\n");
  const same = commonPrefix(left, right);
  const context = Math.max(left.length, right.length) <= SHORT ? 2 * SHORT : CONTEXT;
  const start = Math.max(0, same - context);
  const end = start + MAX_COMPARED;
  const lines = changes(left.slice(start, end), right.slice(start, end));
  const focus = commonPrefix(left[same] ?? "", right[same] ?? "");
  const output = [legend];
  let number = start;
  let skipped = start > 0;
  let isCut = Math.max(left.length, right.length) > end;
  for (const [index, [sign, text]] of lines.entries()) {
    if (sign !== "+") number++;
    const near = lines.slice(Math.max(0, index - context), index + context + 1);
    if (near.every(([mark]) => mark === " ")) {
      skipped = true;
      continue;
    }
    isCut ||= output.length >= MAX_LINES;
    if (output.length >= MAX_LINES) break;
    if (skipped) output.push(`    ... line ${number}`);
    skipped = false;
    output.push(render(sign, text, focus));
  }
  if (isCut) output.push("    ... (diff truncated)");
  else if (skipped) output.push("    ...");
  return detail("diff", output.join("\n"));
}
