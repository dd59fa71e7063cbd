// Finds where a test failed, and the gist of why, in a stream that has no records to say so: a
// recording, or another producer's.

import type { Headline, Location, TestEvent } from "../../protocol/events.ts";
import { parseLocation } from "../../protocol/records.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { requireOwn } from "../../system/own-files.ts";
import { displayPath, pathOf } from "../../system/paths.ts";
import { visible } from "../../system/text.ts";

/** The lines with which the runtime starts a failure. */
const HEADLINE =
  /^(check "|assertion "|todo check '|BUG: |(clean-up )?threw |uncaught |TransformError: |unhandled rejection|after test \d|test timed out|clean-up timed out|test \d+ "|the program |SIG[A-Z]+ ended)/;

/** How tsx tells of a file that does not compile. */
const COMPILE_ERROR = /^(.+?:\d+):\d+: ERROR: /;

/** The place that one of the runtime's lines points at. */
function locationIn(note: string): Location | undefined {
  if (/^ +at: /.test(note)) return parseLocation(note.trim().slice(4));
  if (!HEADLINE.test(note)) return undefined;
  const mark = ['" failed at ', "' succeeded at ", " at "].find((words) => note.includes(words));
  return mark ? parseLocation(note.slice(note.lastIndexOf(mark) + mark.length)) : undefined;
}

/** The `error` and `location` of node:test, the `at` of tape and node-tap. */
function gistOfYaml(yaml: string[]): { reason?: string; location?: Location } {
  const { Parser } = requireOwn<typeof import("tap-parser")>("tap-parser");
  const events = Parser.parse(`TAP version 13\nnot ok 1\n${yaml.join("\n")}\n1..1\n`);
  const details = events.find(([type]: string[]) => type === "assert")?.[1].diag ?? {};
  const { at, location = at, message = details.error } = details;
  const place =
    typeof location === "string"
      ? location
      : `${location?.fileName ?? location?.file}:${location?.lineNumber ?? location?.line}`;
  const found = parseLocation(/\((.*)\)$/.exec(place)?.[1] ?? place);
  return {
    reason: typeof message === "string" ? visible(message.trim().split("\n")[0] ?? "") : undefined,
    location: found && { ...found, file: visible(displayPath(pathOf(found.file))) },
  };
}

/** The failures among some notes, as far as their wording shows them. */
export function headlinesIn(notes: string[]): Headline[] {
  const headlines: Headline[] = [];
  for (const note of notes) {
    const compiling = COMPILE_ERROR.exec(note)?.[1];
    if (compiling) headlines.push({ note, location: parseLocation(displayPath(compiling)) });
    else if (HEADLINE.test(note)) headlines.push({ note });
    const last = headlines.at(-1);
    if (last) last.location ??= locationIn(note);
  }
  return headlines;
}

/** Fills in where and why a test failed. `yaml` is its own YAML block, if it has one. */
export function explainByWording(test: TestEvent, yaml: string[]): void {
  const headlines = headlinesIn(test.notes);
  // A block that cannot be parsed is still shown as it is.
  const { reason = "", location } = (yaml.length > 0 && unlessThrown(() => gistOfYaml(yaml))) || {
    reason: headlines[0]?.note,
    location: headlines.find((headline) => headline.location)?.location,
  };
  test.reason = reason;
  test.location = location ?? locationIn(`BUG: ${test.description}`) ?? test.location;
  test.headlines = headlines;
}
