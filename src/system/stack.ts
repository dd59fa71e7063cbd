// Stack traces, as frames.
import { isOwnFile } from "./own-files.ts";

/** A place in a source file; both numbers count from 1. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

type PlaceMethod = "getFileName" | "getLineNumber" | "getColumnNumber" | "getFunctionName";

/** V8's CallSite, of which other engines have only some. */
export type Frame = Pick<NodeJS.CallSite, PlaceMethod> & Partial<NodeJS.CallSite>;

/** Innermost first. */
export type Stack = Frame[];

/** The deepest chain of helpers that a failure shows. */
const MAX_FRAMES = 32;
/** A frame that ends in a bracket has a name before its place, and a name may look like a path. */
const FRAME = /^\s+at (?:async )?(?:.*? \((?=.*\)$)|(?!.*\)$))(.+?):(\d+):(\d+)\)?$/;

/** Reads one `at` line of a stack trace. */
export function parseFrame(text: string): Position | undefined {
  const [, file, line, column] = (text.length < 2000 && FRAME.exec(text)) || [];
  return file && !file.startsWith("eval at ")
    ? { file, line: Number(line), column: Number(column) }
    : undefined;
}

/** Deno maps positions back to TypeScript only in a stack's text. */
function frameOfLine(text: string): Frame {
  const position = parseFrame(text);
  return {
    getFileName: () => position?.file ?? null,
    getLineNumber: () => position?.line ?? null,
    getColumnNumber: () => position?.column ?? null,
    getFunctionName: () => text.trim().split(" ")[1] ?? null,
  };
}

/** Kept here because a test may take it away, to stand for another engine. */
export const { captureStackTrace } = Error;

const keepFrames = (_: Error, frames: Stack): Stack => frames;

/** The frames below the newest call of `callee`. The user's stack settings are left as found. */
export function captureStack(callee: (...args: never[]) => unknown, limit = MAX_FRAMES): Stack {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: Stack | string } = {};
  if (!process.versions.deno) Reflect.set(Error, "prepareStackTrace", keepFrames);
  Reflect.set(Error, "stackTraceLimit", limit);
  captureStackTrace(holder, callee);
  const { stack = [] } = holder;
  Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  const frames = Array.isArray(stack) ? stack : String(stack).split("\n").slice(1).map(frameOfLine);
  if (frames.length > 0 || !process.versions.bun || callee === captureStack) return frames;
  // Bun drops the frame of a function that ends in a call, and then does not find `callee`.
  const all = captureStack(captureStack);
  const start = all.findIndex((frame) => !isOwnFile(frame.getFileName() ?? ""));
  return all.slice(start, start + limit);
}
