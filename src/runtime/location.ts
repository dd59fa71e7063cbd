// From stack frames to places in the user's own source.

import type { SourceMap } from "node:module";
import { Module, path, url } from "../system/node.ts";
import { pathOf } from "../system/paths.ts";
import { explainer } from "./explainer.ts";
import { withRealFs } from "./real-fs.ts";
import type { Frame, Position, Stack } from "./stack.ts";
import { state } from "./state.ts";

interface Script {
  path: string;
  /** As shown in messages. */
  shown: string;
  origin: "user" | "tapcheck" | "other";
  text?: string | null;
  map?: { entries: SourceMap; base: string } | null;
}

const UNKNOWN = "an unknown location";
const scripts = new Map<string, Script>();

/** A path as messages show it: relative to where the program started, with forward slashes. */
export function showPath(file: string, cwd = state.real.cwd, paths = path): string {
  return (paths.isAbsolute(file) ? paths.relative(cwd, file) : file).replaceAll(paths.sep, "/");
}

function originOf(file: string, shown: string): Script["origin"] {
  const directory = path.dirname(file);
  // In a bundle, tapcheck's directory is the user's.
  if (state.directories.has(directory) && explainer()) return "tapcheck";
  return /^(node:|ext:|native$)|(^|\/)node_modules\//.test(shown) ? "other" : "user";
}

function script(name: string): Script {
  let found = scripts.get(name);
  if (!found) {
    const file = pathOf(name);
    const shown = showPath(file).slice(0, name.startsWith("data:") ? 40 : undefined);
    found = { path: file, shown, origin: originOf(file, shown) };
    scripts.set(name, found);
  }
  return found;
}

/** A source file's text, read once however many failures it has. */
export function readSource(name: string): string | null {
  const source = script(name);
  if (source.text === undefined) {
    try {
      source.text = withRealFs(() => state.real.fs.readFileSync(source.path, "utf8"));
    } catch {
      source.text = null;
    }
  }
  return source.text;
}

/** Node knows a script's map when source maps are on; after plain `tsc`, the script names it. */
function findMap(name: string): Script["map"] {
  const base = url.pathToFileURL(script(name).path).href;
  try {
    const known = Module.findSourceMap(name);
    if (known) return { entries: known, base };
    if (!/\.[cm]?js$/.test(base)) return null;
    const link = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(readSource(name) ?? "")?.[1];
    if (!link) return null;
    const inline = link.startsWith("data:");
    const address = inline ? base : new URL(link, base).href;
    const json = inline ? Buffer.from(link.split(",")[1] ?? "", "base64") : readSource(address);
    const payload = JSON.parse(String(json));
    const root = payload.sourceRoot ? payload.sourceRoot.replace(/\/?$/, "/") : "";
    return { entries: new Module.SourceMap(payload), base: new URL(root, address).href };
  } catch {
    return null;
  }
}

function sourceName(source: string, base: string | undefined): string {
  if (source.startsWith("file:") || path.isAbsolute(source)) return source;
  return new URL(source.replace(/[%#?]/g, encodeURIComponent), base).href;
}

/** Follows a source map, if the script has one. */
export function originalPosition({ file, line, column }: Position): Position {
  const generated = script(file);
  if (generated.map === undefined)
    generated.map = generated.origin === "user" ? findMap(file) : null;
  const entry = generated.map?.entries.findEntry(line - 1, column - 1);
  if (!entry || !("originalSource" in entry) || !entry.originalSource) {
    return { file, line, column };
  }
  return {
    file: sourceName(entry.originalSource, generated.map?.base),
    line: entry.originalLine + 1,
    column: entry.originalColumn + 1,
  };
}

/** The file that a program was written as: itself, or the one source that it was compiled from. */
export function sourceOfProgram(program: string): string {
  const map = /\.[cm]?js$/.test(program) ? findMap(program) : null;
  const [only, ...others] = map?.entries.payload.sources ?? [];
  return map && only && others.length === 0 ? script(sourceName(only, map.base)).path : program;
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
