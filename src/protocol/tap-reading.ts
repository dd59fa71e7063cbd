// What one line of TAP says, read as prove reads it.

import { visible } from "../system/text.ts";
import { type Status, unescapeDescription } from "./tap-writing.ts";

export interface TestLine {
  number: number | undefined;
  ok: boolean;
  directive: "todo" | "skip" | undefined;
  description: string;
  reason: string;
}

function readable(text: string): string {
  return visible(unescapeDescription(text.trim()));
}

/** Only the first `#` that is not escaped can start a directive. */
function firstHash(text: string): number {
  if (!text.includes("#")) return -1;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === "#") return index;
    if (text[index] === "\\") index++;
  }
  return -1;
}

/** Reads `ok 3 - description # SKIP reason` and its kin. */
export function parseTestLine(line: string): TestLine | undefined {
  const start = /^(not )?ok\b[ \t]*(\d+)?[ \t]*(?:-(?:[ \t]+|$))?/.exec(line);
  if (!start) return undefined;
  const text = line.slice(start[0].length);
  const hash = firstHash(text);
  const directive = hash === -1 ? null : /^#[ \t]*(skip|todo)\b/i.exec(text.slice(hash));
  return {
    number: start[2] === undefined ? undefined : Number(start[2]),
    ok: start[1] === undefined,
    directive: directive?.[1]?.toLowerCase() as TestLine["directive"],
    description: readable(directive ? text.slice(0, hash) : text),
    reason: directive ? readable(text.slice(hash + directive[0].length).replace(/^:/, "")) : "",
  };
}

/** A line's result. Only TODO excuses a failure, its own or a subtest's. */
export function statusOf({ ok, directive }: TestLine, subtestFailed: boolean): Status {
  if (!ok || subtestFailed) return directive === "todo" ? "todo" : "fail";
  return directive === "skip" ? "skip" : "pass";
}

/** Reads `1..3` or `1..0 # SKIP reason`. Before TAP 14, other text after it makes it no plan. */
export function parsePlan(
  line: string,
  version: number,
): { count: number; reason: string } | undefined {
  const [, digits, rest = ""] = /^1\.\.(\d+)[ \t]*(.*)$/s.exec(line) ?? [];
  if (digits === undefined) return undefined;
  const count = Number(digits);
  const allowed =
    rest === "" ||
    (version === 12 && count === 0) ||
    (version === 13 && count === 0 && /^#[ \t]*skip\b/i.test(rest)) ||
    (version >= 14 && rest.startsWith("#"));
  return allowed
    ? { count, reason: visible(rest.replace(/^#?\s*(skip\S*)?/i, "").trim()) }
    : undefined;
}

/** The reason of a `Bail out!` line. */
export function parseBail(line: string): string | undefined {
  const start = /^\s*Bail out!/i.exec(line);
  return start ? visible(line.slice(start[0].length).trim().replace(/^#\s*/, "")) : undefined;
}
