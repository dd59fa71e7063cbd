// Words the failure of another library's assertion as that of a check.

import {
  originalPosition,
  originOfFile,
  positionOf,
  showPosition,
} from "../../runtime/location.ts";
import { labelled, operands, show } from "../../runtime/show-value.ts";
import { quoteCall } from "../../runtime/source-text.ts";
import { MAX_MESSAGE, threwLines } from "../../runtime/thrown.ts";
import { attempt, type Ending } from "../../system/attempt.ts";
import { path } from "../../system/node.ts";
import { parseFrame, type Stack } from "../../system/stack.ts";
import { clip, splitLines, withoutColour } from "../../system/text.ts";
import type { Chain } from "../libraries.ts";
import { alignedWith } from "./loose-equality.ts";
import { describeUnequal } from "./sides.ts";

type Failed = Error & Record<string, unknown>;

/** The user's text of a whole assertion, from `expect` or `assert` to its last link. */
export function quoteAssertion(stack: Stack, { head, path }: Chain): string | undefined {
  const [fromHead, fromEnd] = [head, stack].map((frames) =>
    quoteCall(positionOf(frames?.[0]), "chain"),
  );
  // What `expect` gave may have been kept in a variable.
  return (
    (fromHead?.includes(`.${path.at(-1)}`) ? fromHead : fromEnd) ?? (path.join(".") || "assert")
  );
}

function messageLines(message: string): string[] {
  const lines = splitLines(clip(withoutColour(message).trim(), MAX_MESSAGE));
  return lines
    .filter((line) => line.trim() !== "")
    .map((line, index) => (index === 0 ? labelled("message", line) : `         ${line}`));
}

function describeNode(error: Failed): string[] {
  const { actual, expected, generatedMessage, message } = error;
  const operator = String(error.operator);
  // node:assert appends its own diff to the user's message.
  const own = generatedMessage ? [] : messageLines(message.split(/\n(\n|\+ actual)/)[0] ?? "");
  // For `ok`, node:assert quotes its caller, which is our code.
  if (operator === "==" && expected === true)
    return actual === false ? own : [...own, labelled("value", show(actual))];
  if (/^(not|!=)/.test(operator)) return [...own, ...operands(show(actual), show(expected))];
  if (!/^(==|strictEqual|deep(Strict)?Equal)$/.test(operator)) return messageLines(message);
  const wanted = operator === "deepEqual" ? alignedWith(actual, expected) : expected;
  return [...own, ...describeUnequal(actual, wanted)];
}

function describeChai({ message, actual, expected, showDiff }: Failed): string[] {
  // chai asks for a diff after `above`, `lengthOf` and others too, whose sides were never to be equal.
  if (showDiff && /to (deeply |strictly )?equal/.test(message))
    return [...messageLines(message), ...describeUnequal(actual, expected)];
  const shortened = message.includes("…") && actual !== undefined;
  return [...messageLines(message), ...(shortened ? [labelled("value", show(actual))] : [])];
}

/** jest's own words. Under an error that was thrown it puts a stack, which is mostly of its code and ours. */
function jestMessage(message: string): string[] {
  const [words = "", ...frames] = withoutColour(message)
    .replace(/^expect\(.*\n\n/, "")
    .split(/\n\n(?= +(?:>? *\d+ \||at ))/);
  const places = splitLines(frames.join("\n"))
    .flatMap((line) => parseFrame(line) ?? [])
    .map((place) => ({ ...place, file: path.resolve(place.file.replace(/^file:/, "")) }))
    .filter(({ file }) => originOfFile(file) === "user");
  const [top] = places.map((place) =>
    process.sourceMapsEnabled ? place : originalPosition(place),
  );
  return [
    ...messageLines(words),
    ...(top ? [labelled("at", showPosition(top))] : []),
    ...(words.includes("must be a mock or spy function")
      ? [labelled("hint", "for a spy of tapcheck/mock, compare its calls or callCount")]
      : []),
  ];
}

function describeJest(error: Failed, { path }: Chain): string[] {
  const result = Object(error.matcherResult);
  const matcher = path.at(-1) ?? "";
  if (!/^to(Be|Equal|StrictEqual)$/.test(matcher) || !("actual" in result))
    return jestMessage(error.message);
  const { actual, expected } = result;
  if (path.includes("not")) return operands(show(actual), show(expected));
  if (matcher === "toBe") return describeUnequal(actual, expected);
  const strict = matcher === "toStrictEqual";
  const lines = describeUnequal(actual, alignedWith(actual, expected, strict));
  return lines.filter((line) => strict || !/^ +note: the prototypes differ/.test(line));
}

function describeError(error: Failed, chain: Chain): string[] | undefined {
  if (error.code === "ERR_ASSERTION") return describeNode(error);
  if (error.name === "AssertionError") return describeChai(error);
  const isJest = "matcherResult" in error || withoutColour(error.message).startsWith("expect(");
  return isJest ? describeJest(error, chain) : undefined;
}

/** The lines under an assertion that threw, or that returned false. */
export function describeAssertion(ending: Ending, chain: Chain): string[] {
  if (!ending.threw) return [labelled("note", "it returned false")];
  const known = attempt(() => describeError(ending.error as Failed, chain));
  if (!known.threw && known.value) return known.value as string[];
  return threwLines(ending.error);
}
