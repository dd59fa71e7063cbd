// What one line of TAP says, read as prove reads it. TAP 14 is read by its specification, except
// where that would pass what prove fails.

import { visible } from "../system/text.ts";
import { type Status, unescapeDescription } from "./tap-writing.ts";

/** The parts of an `ok` or `not ok` line. */
export interface TestLine {
  number: number | undefined;
  ok: boolean;
  directive: "todo" | "skip" | undefined;
  description: string;
  reason: string;
}

/** How many tests a stream has, and why if it has none. */
export type Plan = { count: number; reason: string };

/** TAP 14 has two escapes. Older streams may be tapcheck's own, which have two more. */
function readable(text: string, version: number): string {
  const trimmed = text.trim();
  return visible(version < 14 ? unescapeDescription(trimmed) : trimmed.replace(/\\([\\#])/g, "$1"));
}

/** Where the first `#` is that is not escaped; with `spaced`, the first that also touches a space. */
function firstHash(text: string, spaced: boolean): number {
  if (!text.includes("#")) return -1;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === "\\") index++;
    else if (text[index] !== "#") continue;
    else if (!spaced || /[ \t]/.test((text[index - 1] ?? " ") + (text[index + 1] ?? "")))
      return index;
  }
  return -1;
}

/** Where a directive starts, and its first word. */
function findDirective(text: string, ok: boolean, version: number): [number, RegExpExecArray?] {
  const hash = firstHash(text, version >= 14);
  if (hash === -1) return [hash];
  // TAP 14 takes more for a directive than prove does, but only what both take excuses a failure.
  if (!ok && hash !== firstHash(text, false)) return [hash];
  const word = ok && version >= 14 ? /^#[ \t]*(skip|todo)\S*/i : /^#[ \t]*(skip|todo)\b:?/i;
  return [hash, word.exec(text.slice(hash)) ?? undefined];
}

/** Reads `ok 3 - description # SKIP reason` and its kin. */
export function parseTestLine(line: string, version = 12): TestLine | undefined {
  const start = /^(not )?ok\b[ \t]*(\d+)?[ \t]*(?:-(?:[ \t]+|$))?/.exec(line);
  if (!start) return undefined;
  const text = line.slice(start[0].length);
  const ok = start[1] === undefined;
  const [hash, directive] = findDirective(text, ok, version);
  return {
    number: start[2] === undefined ? undefined : Number(start[2]),
    ok,
    directive: directive?.[1]?.toLowerCase() as TestLine["directive"],
    description: readable(directive ? text.slice(0, hash) : text, version),
    reason: directive ? readable(text.slice(hash + directive[0].length), version) : "",
  };
}

/** The reason of a plan or a bail-out, which has escapes only since TAP 14. */
function readableReason(text: string, version: number): string {
  return version < 14 ? visible(text.trim()) : readable(text, version);
}

/** A line's result. Only TODO excuses a failure, its own or a subtest's. */
export function statusOf({ ok, directive }: TestLine, subtestFailed: boolean): Status {
  if (!ok || subtestFailed) return directive === "todo" ? "todo" : "fail";
  return directive === "skip" ? "skip" : "pass";
}

/** Reads `1..3` or `1..0 # SKIP reason`. Before TAP 14, other text after it makes it no plan. */
export function parsePlan(line: string, version: number): Plan | undefined {
  const [, digits, rest = ""] = /^1\.\.(\d+)[ \t]*(.*)$/s.exec(line) ?? [];
  if (digits === undefined) return undefined;
  const count = Number(digits);
  const allowed =
    rest === "" ||
    (version === 12 && count === 0) ||
    (version === 13 && count === 0 && /^#[ \t]*skip\b/i.test(rest)) ||
    (version >= 14 && rest.startsWith("#"));
  const reason = readableReason(rest.replace(/^#?\s*(skip\S*)?/i, ""), version);
  return allowed ? { count, reason } : undefined;
}

/** The reason of a `Bail out!` line. */
export function parseBail(line: string, version = 12): string | undefined {
  const start = /^\s*Bail out!\s*#?/i.exec(line);
  return start ? readableReason(line.slice(start[0].length), version) : undefined;
}

/** The switches of a line such as `pragma +strict`. prove allows a list of them. */
export function parsePragma(line: string): string[] | undefined {
  const list = /^pragma\s(.*)/s.exec(line)?.[1];
  const switches = list?.split(",").map((word) => word.trim());
  return switches?.every((word) => /^[-+]\w+$/.test(word)) ? switches : undefined;
}

/** The name in a `# Subtest: name` comment, which the test that ends the subtest must have too. */
export function parseSubtestName(line: string, version: number): string | undefined {
  if (version < 14 || !line.startsWith("# Subtest: ")) return undefined;
  return visible(line.slice(11).trim());
}

/** The part of a run, such as `2/3`, that the first comment of a shard's stream names. */
export function parseShardHeader(line: string): string | undefined {
  return /^# tapcheck shard (\d+\/\d+)\s*$/.exec(line)?.[1];
}
