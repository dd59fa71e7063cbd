// Finds, in a failed test's notes, where it failed and the gist of why.

import type { Location } from "../../protocol/events.ts";
import { url } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { displayPath } from "../../system/paths.ts";
import { visible } from "../../system/text.ts";

export interface Clues {
  reason?: string;
  location?: Location;
}

/** The lines with which the runtime starts a failure. */
const HEADLINE =
  /^(check "|assertion "|todo check '|BUG: |(clean-up )?threw |uncaught |TransformError: |unhandled rejection|after test \d|test timed out|clean-up timed out|test \d+ "|the program |SIG[A-Z]+ ended)/;

/** Reads `path:line`, with or without a column. */
export function parseLocation(text: string): Location | undefined {
  const [, file, line] = /^(.+?):(\d+)(?::\d+)?$/.exec(text) ?? [];
  return file ? { file, line: Number(line) } : undefined;
}

/** The place that one of the runtime's lines points at. */
export function locationIn(note: string): Location | undefined {
  if (/^ +at: /.test(note)) return parseLocation(note.trim().slice(4));
  if (!HEADLINE.test(note)) return undefined;
  const mark = ['" failed at ', "' succeeded at ", " at "].find((words) => note.includes(words));
  return mark ? parseLocation(note.slice(note.lastIndexOf(mark) + mark.length)) : undefined;
}

/** The `error` and `location` of node:test, the `at` of tape and node-tap. */
function fromYaml(yaml: string[]): Clues {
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
    location: found && {
      file: visible(
        displayPath(found.file.startsWith("file:") ? url.fileURLToPath(found.file) : found.file),
      ),
      line: found.line,
    },
  };
}

/** What a failure's notes tell. `yaml` is its own YAML block, if it has one. */
export function findClues(notes: string[], yaml: string[]): Clues {
  try {
    if (yaml.length > 0) return fromYaml(yaml);
  } catch {
    // Details that cannot be parsed are still shown as they are.
  }
  const start = notes.findIndex((note) => HEADLINE.test(note));
  if (start === -1) return {};
  return { reason: notes[start], location: notes.slice(start).map(locationIn).find(Boolean) };
}
