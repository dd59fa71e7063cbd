// From stack frames to places in the user's own source.

import { path } from "../system/node.ts";
import { pathOf } from "../system/paths.ts";
import { findMap, followMap, type LocatedMap, sourceName } from "../system/source-maps.ts";
import type { Frame, Position, Stack } from "../system/stack.ts";
import { ownDirectories } from "./copies.ts";
import { explainer } from "./explainer.ts";
import { real } from "./real.ts";

interface Script {
  /** As shown in messages. */
  shown: string;
  origin: "user" | "tapcheck" | "other";
  map?: LocatedMap | null;
}

const UNKNOWN = "an unknown location";
const scripts = new Map<string, Script>();

/** A path as messages show it: relative to where the program started, with forward slashes. */
export function showPath(file: string, cwd = real.cwd, paths = path): string {
  return (paths.isAbsolute(file) ? paths.relative(cwd, file) : file).replaceAll(paths.sep, "/");
}

function originOf(file: string, shown: string): Script["origin"] {
  const directory = path.dirname(file);
  // In a bundle, tapcheck's directory is the user's.
  if (ownDirectories.has(directory) && explainer()) return "tapcheck";
  return /^(node:|ext:|native$)|(^|\/)node_modules\//.test(shown) ? "other" : "user";
}

function script(name: string): Script {
  let found = scripts.get(name);
  if (!found) {
    const file = pathOf(name);
    const shown = showPath(file).slice(0, name.startsWith("data:") ? 40 : undefined);
    found = { shown, origin: originOf(file, shown) };
    scripts.set(name, found);
  }
  return found;
}

/** Follows a source map, if the script has one. */
export function originalPosition(position: Position): Position {
  const generated = script(position.file);
  if (generated.map === undefined) {
    generated.map = (generated.origin === "user" && findMap(position.file)) || null;
  }
  return (generated.map && followMap(generated.map, position.line, position.column)) ?? position;
}

/** The file that a program was written as: itself, or the one source that it was compiled from. */
export function sourceOfProgram(program: string): string {
  const map = /\.[cm]?js$/.test(program) ? findMap(program) : undefined;
  const [only, ...others] = map?.entries.payload.sources ?? [];
  return map && only && others.length === 0 ? pathOf(sourceName(map, only)) : program;
}

/** Where a frame is, unless it is in native or evaluated code. */
export function positionOf(frame: Frame | undefined): Position | undefined {
  const file = frame?.getFileName();
  if (!frame || !file) return undefined;
  const line = frame.getLineNumber() ?? 0;
  return originalPosition({ file, line, column: frame.getColumnNumber() ?? 0 });
}

/** Whose code a file is. */
export function originOfFile(file: string): Script["origin"] {
  return script(file).origin;
}

/** `path:line`. */
export function showPosition(position: Position): string {
  return `${script(position.file).shown}:${position.line}`;
}

/** `path:line` of each of the user's frames, as far out as the test's body. */
export function userLocations(stack: Stack, block?: Frame): string[] {
  const locations: string[] = [];
  for (const frame of stack) {
    const file = frame.getFileName();
    const origin = file ? originOfFile(file) : "other";
    if (frame.getFunctionName() === "runAsTest") break;
    const position = origin === "user" && positionOf(frame);
    if (position) locations.push(showPosition(position));
    if (block && inSameFunction(frame, block)) break;
  }
  return locations;
}

function inSameFunction(one: Frame, other: Frame): boolean {
  return (
    one.getFileName() === other.getFileName() &&
    one.getFunctionName() === other.getFunctionName() &&
    one.getEnclosingLineNumber?.() === other.getEnclosingLineNumber?.() &&
    one.getEnclosingColumnNumber?.() === other.getEnclosingColumnNumber?.()
  );
}

/** `path:line` of the innermost frame of the user's, or failing that of anybody's. */
export function locate(stack: Stack): string {
  const files = stack.map((frame) => frame.getFileName());
  const index = files.findIndex((file) => file && originOfFile(file) === "user");
  const position = positionOf(stack[Math.max(index, 0)]);
  return position ? showPosition(position) : UNKNOWN;
}
