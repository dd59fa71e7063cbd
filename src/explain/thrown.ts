// What a thrown error tells beyond its message and its stack.

import { type Detail, detail } from "../protocol/failure.ts";
import { show } from "../runtime/show-value.ts";
import { MAX_MESSAGE, type Thrown } from "../runtime/thrown.ts";
import { readSource } from "../system/source-maps.ts";
import type { Position } from "../system/stack.ts";
import { oneLine, splitLines, withoutMark } from "../system/text.ts";

const NOTHING_THERE = /^Cannot read properties of (undefined|null) \(reading '([\w$]+)'\)$/;
/** Properties that other lines show, or that repeat the message in another form. */
const SHOWN_ELSEWHERE =
  /^(name|message|stack|code|errno|cause|errors|warnings|error|suppressed|matcherResult|_.*)$/;

/** The chain of names, calls and indexes that a text ends with, if that is beyond doubt. */
function chainAtEnd(text: string): string | undefined {
  // Blanks out strings and then brackets, from the inside, keeping every offset.
  let masked = text.replace(/"[^"\\]*"|'[^'\\]*'/g, (string) => "_".repeat(string.length));
  for (let before = ""; before !== masked; ) {
    before = masked;
    masked = masked.replace(/\([^()[\]]*\)|\[[^()[\]]*\]/g, (group) => "\0".repeat(group.length));
  }
  const [chain = ""] = /[\p{ID_Continue}$#.!\0]*$/u.exec(masked.replaceAll("?.", "..")) ?? [];
  const start = text.length - chain.replace(/^(\.{3}|!)+/, "").length;
  const found = text.slice(start).replace(/!$/, "");
  // It may go on from an earlier line or from type arguments, or hold what this cannot read.
  const isCut =
    /^\??\./.test(found) ||
    /(\bnew|[.>`}])\s*$/.test(text.slice(0, start).replace(/(=>|\.{3})\s*$/, ""));
  const isSure =
    /^[\p{ID_Start}$_(]/u.test(found) && !/[`/\\]/.test(found) && !/\0[\w$]/.test(chain);
  return isSure && !isCut ? found : undefined;
}

/** The expression whose property `key` is read at an offset in a text. */
function ownerOf(key: string, text: string, offset: number): string | undefined {
  const [link, later] = [...text.matchAll(/!?\.([\w$]+)/g)].filter(
    (one) => one[1] === key && offset < one.index + one[0].length,
  );
  if (!link || !/^[\w$]*[)\]]?$/.test(text.slice(offset, link.index))) return undefined;
  const chain = chainAtEnd(text.slice(0, link.index));
  // After a call or a `?.`, a read is placed one link early, so the next link may be the one meant.
  const isRepeated = later && text.slice(link.index + link[0].length, later.index).trim() === "";
  const mayBeEarly = /[\w$!)\]]\(|\?\./.test(chain ?? "");
  if (mayBeEarly ? isRepeated : offset < link.index) return undefined;
  return chain;
}

/** V8 names the property that could not be read, but not the expression that had no value. */
function missingValue(error: Thrown, top: Position): Detail[] {
  const [, value, key] = NOTHING_THERE.exec(error.message) ?? [];
  // The first of the user's frames may be only the call of a package in which it went wrong.
  const isInnermost = !/node_modules|\(?node:/.test(
    /^\s+at .*/m.exec(String(error.stack))?.[0] ?? "",
  );
  if (!key || !isInnermost) return [];
  const source = withoutMark(readSource(top.file) ?? "");
  const [line = "", next = ""] = splitLines(source).slice(top.line - 1);
  const chain = line.length < MAX_MESSAGE && ownerOf(key, `${line}\n${next}`, top.column - 1);
  return chain ? [detail("because", `${oneLine(chain)} is ${value}`)] : [];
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
    return [...(top ? missingValue(error, top) : []), ...addedProperties(error)];
  } catch {
    return [];
  }
}
