// Whether more tests were, or are, still to come: what hangs.ts has observed, read beside the
// syntax tree. It is loaded only for a program that has stood still or left a function unfinished.
import type { AnyNode } from "acorn";
import { currentFile, type Test } from "../../core/records.ts";
import { knownCalls } from "../../syntax/origins.ts";
import { offsetOf, sourceOf } from "../../syntax/source.ts";
import { findHolders, functionAt, type Holder } from "../../syntax/test-holders.ts";
import type { Tree } from "../../syntax/tree.ts";
import { remembering } from "../../system/maps.ts";
import { pathOf } from "../../system/paths.ts";
import { readSource } from "../../system/source-maps.ts";
import type { Frame } from "../../system/stack.ts";
import { isUserFile, positionOf } from "../location.ts";
import { flow, HANGS, unfinishedFunctions } from "./hangs.ts";

/** A user's file, and its functions that declare tests. */
export type Outline = { source: Tree; holders: Holder[] };

const outlineAt = remembering((file: string): Outline | undefined => {
  const text = readSource(file);
  const source = text === undefined ? undefined : sourceOf(text, file);
  return source && { source, holders: findHolders(source) };
});

/** Undefined if the file cannot be read or parsed. */
export function outlineOf(name: string): Outline | undefined {
  return outlineAt(pathOf(name));
}

function isUsers(frame: Frame): boolean {
  return isUserFile(frame.getFileName());
}

/** The file of a user's frame, the function that the frame is in, and its offset. */
function placeOf(frame: Frame): (Outline & { inside?: AnyNode; offset: number }) | undefined {
  const position = isUsers(frame) ? positionOf(frame) : undefined;
  const outline = position && outlineOf(position.file);
  if (!outline) return undefined;
  const offset = offsetOf(outline.source, position.line, position.column);
  return { ...outline, inside: functionAt(outline.source, offset), offset };
}

/** An async function that declares tests, was entered, and has not finished. */
export function unfinishedHolder(): Holder | undefined {
  for (const entry of unfinishedFunctions()) {
    const { holders = [], inside } = placeOf(entry) ?? {};
    // A poor source map may lead to no async function, and then it could be any.
    const isKnown = inside && "async" in inside && inside.async;
    const holder = holders.find(({ node }) => (isKnown ? node === inside : node.async));
    if (holder) return holder;
    // It may have been seen to declare a test by a route that the tree does not show.
    if (isKnown && flow.declarations.flat().some((frame) => placeOf(frame)?.inside === inside))
      return { node: inside as Holder["node"], isCallback: false, callsDone: false, tests: [] };
  }
  return undefined;
}

/** Each time that a holder was seen on its way to a test: where it was, and who had called it. */
function sightings({ node }: Holder): { offset: number; calledByUser: boolean }[] {
  return flow.declarations.flatMap((stack) => {
    const places = stack.map(placeOf);
    const innermost = places.find((place) => place?.inside === node);
    const callers = stack.slice(places.findLastIndex((place) => place?.inside === node) + 1);
    return innermost ? { offset: innermost.offset, calledByUser: callers.some(isUsers) } : [];
  });
}

/**
 * The callbacks that may yet declare a test. One is over if the program's own flow has called it,
 * as `forEach` does, and the event loop never has.
 */
export function pendingCallbacks({ holders }: Outline): Holder[] {
  return holders.filter((holder) => {
    if (!holder.isCallback) return false;
    const seen = sightings(holder);
    return seen.length === 0 || seen.some(({ calledByUser }) => !calledByUser);
  });
}

/** Why the program ended too soon, if a function that declares tests hangs. */
export function describeHang(): string | undefined {
  const holder = unfinishedHolder();
  if (!holder) return undefined;
  const sawAll = currentFile().declared <= flow.declarations.length;
  const reached = Math.max(-1, ...sightings(holder).map(({ offset }) => offset));
  const next = holder.tests.find(({ start }) => start > reached)?.description;
  const isNamed = next !== undefined && sawAll && !holder.callsDone;
  return isNamed ? `the program never reached the test "${next}", and so ended` : HANGS;
}

/** Suggests `as_checks` to a test with no checks, if its file calls another library's assertions. */
export function hintsForUnchecked({ site }: Test): string[] {
  const file = positionOf(site?.[0])?.file;
  const calls = knownCalls((file && outlineOf(file)?.source.nodes) || []);
  const names = calls.flatMap(({ origin }) => [origin.module, origin.path[0] ?? ""]);
  if (!names.some((name) => /^(node:)?(assert|chai|expect|should)(\/|$)/.test(name))) return [];
  return ["another library's assertions count once it is wrapped: as_checks(assert)"];
}
