// From stack frames to places in the user's own source.

import { remembering } from "../system/maps.ts";
import { path } from "../system/node.ts";
import { pathOf } from "../system/paths.ts";
import { findMap, followMap } from "../system/source-maps.ts";
import type { Frame, Position, Stack } from "../system/stack.ts";
import { ownDirectories } from "./copies.ts";
import { real } from "./real.ts";

/** A path as messages show it: relative to where the program started, with forward slashes. */
export function showPath(file: string, cwd = real.cwd, paths = path): string {
  return (paths.isAbsolute(file) ? paths.relative(cwd, file) : file).replaceAll(paths.sep, "/");
}

const describeScript = remembering((name: string) => {
  const file = pathOf(name);
  const shown = showPath(file).slice(0, name.startsWith("data:") ? 40 : undefined);
  const isForeign = /^(node:|ext:|native$)|(^|\/)node_modules\//.test(shown);
  return { shown, isUsers: !isForeign && !ownDirectories.has(path.dirname(file)) };
});

/** Whether a script is the user's own, and not the engine's, a package's or tapcheck's. */
export function isUserFile(name: string | null | undefined): boolean {
  return name ? describeScript(name).isUsers : false;
}

const mapOf = remembering((name: string) => (isUserFile(name) ? findMap(name) : undefined));

/** Follows a source map, if the script has one. */
export function originalPosition(position: Position): Position {
  const map = mapOf(position.file);
  return (map && followMap(map, position.line, position.column)) ?? position;
}

/** Where a frame is, unless it is in native or evaluated code. */
export function positionOf(frame: Frame | undefined): Position | undefined {
  const file = frame?.getFileName();
  if (!frame || !file) return undefined;
  const line = frame.getLineNumber() ?? 0;
  return originalPosition({ file, line, column: frame.getColumnNumber() ?? 0 });
}

/** `path:line`. */
export function showPosition(position: Position): string {
  return `${describeScript(position.file).shown}:${position.line}`;
}

/** `path:line` of the innermost frame of the user's, or failing that of anybody's. */
export function locate(stack: Stack): string {
  const position = positionOf(stack.find((frame) => isUserFile(frame.getFileName())) ?? stack[0]);
  return position ? showPosition(position) : "an unknown location";
}
