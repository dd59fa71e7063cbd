// What a thrown error tells beyond its message and its stack.

import type { AnyNode, MemberExpression } from "acorn";
import { type Detail, detail } from "../protocol/failure.ts";
import { loaderServices } from "../protocol/loader.ts";
import { IN_BUNDLE } from "../runtime/copies.ts";
import { show } from "../runtime/show-value.ts";
import { textBetween } from "../syntax/call-text.ts";
import { keyName, linkBefore, unwrap, wrapped } from "../syntax/nodes.ts";
import { nodeAt, offsetOf, sourceOf } from "../syntax/source.ts";
import type { Tree } from "../syntax/tree.ts";
import { readSource } from "../system/source-maps.ts";
import type { Position } from "../system/stack.ts";
import { oneLine } from "../system/text.ts";
import { MAX_MESSAGE, type Thrown } from "./thrown.ts";

const NOTHING_THERE = /^Cannot read properties of (undefined|null) \(reading '([\w$]+)'\)$/;
/** Properties that other lines show, or that repeat the message in another form. */
const SHOWN_ELSEWHERE =
  /^(name|message|stack|code|errno|cause|errors|warnings|error|suppressed|matcherResult|_.*)$/;

/** Whether a node reads the property `key` with a plain dot. */
function reads(node: AnyNode | undefined, key: string): node is MemberExpression {
  if (node?.type !== "MemberExpression" || node.optional) return false;
  return !node.computed && keyName(node.property) === key;
}

/** The expression whose property `key` is read at an offset, if that is beyond doubt. */
function ownerOf(key: string, source: Tree, offset: number): AnyNode | undefined {
  let read = nodeAt(source, offset);
  while (read && !reads(read, key)) read = read.parent;
  if (!read) return undefined;
  const gap = source.text.slice(offset, read.object.end);
  let link: AnyNode | undefined = unwrap(read.object);
  while (link?.type === "MemberExpression" && !link.optional) link = unwrap(link.object);
  // After a call or a `?.`, a read is placed one link early, so the next link may be the one meant.
  const mayBeEarly = linkBefore(link) !== undefined;
  const isSure = mayBeEarly
    ? /^[\w$]*[)\]]?!?$/.test(gap) && !reads(wrapped(read).parent, key)
    : !gap;
  return isSure ? read.object : undefined;
}

/** V8 names the property that could not be read, but not the expression that had no value. */
function missingValue(error: Thrown, top: Position): Detail[] {
  const [, value, key] = NOTHING_THERE.exec(error.message) ?? [];
  // The first of the user's frames may be only the call of a package in which it went wrong.
  const innermost = /^\s+at .*/m.exec(String(error.stack))?.[0] ?? "";
  if (!key || IN_BUNDLE || /node_modules|node:/.test(innermost)) return [];
  const source = sourceOf(readSource(top.file) ?? "", top.file);
  const owner = source && ownerOf(key, source, offsetOf(source, top.line, top.column));
  if (!owner || owner.end - owner.start > MAX_MESSAGE) return [];
  const text = textBetween(source, owner.start, owner.end, true).replace(/!$/, "");
  return [detail("because", `${oneLine(text)} is ${value}`)];
}

/** The properties that were added to an error, unless its message has their values. */
function addedProperties(error: Thrown): Detail[] {
  const isNews = ([key, value]: [string, unknown]): boolean => {
    if (SHOWN_ELSEWHERE.test(key) && (key !== "code" || typeof value === "string")) return false;
    if (value === undefined || typeof value === "function") return false;
    return typeof value !== "string" || !String(error.message).includes(value);
  };
  const added = Object.entries(error).filter(isNews);
  return added.length > 0 ? [detail("with", show(Object.fromEntries(added)))] : [];
}

/** The lines that follow an error's frames. `top` is the first of those. */
export function errorNotes(error: Thrown, top: Position | undefined): Detail[] {
  try {
    const advice = loaderServices()?.adviceFor?.(error) ?? [];
    const hints = advice.map((hint) => detail("hint", hint));
    return [...(top ? missingValue(error, top) : []), ...addedProperties(error), ...hints];
  } catch {
    return [];
  }
}
