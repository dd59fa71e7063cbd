// Words another library's failed assertion as a failed check, whether or not it was wrapped.
import { isClass } from "../checks/errors.ts";
import { type Detail, detail } from "../protocol/failure.ts";
import { isUserFile, showPosition } from "../runtime/location.ts";
import { operands, show } from "../runtime/show-value.ts";
import { errorFrames } from "../system/error-frames.ts";
import { path } from "../system/node.ts";
import type { Position } from "../system/stack.ts";
import { clip, splitLines, withoutColour } from "../system/text.ts";
import { decodeAssertion, type FailedAssertion } from "./assertion-errors.ts";
import { quoteCall } from "./call.ts";
import { copyHint } from "./classes.ts";
import { compareValues, describeUnequal } from "./compare.ts";
import { alignedWith } from "./loose-equality.ts";
import { inSource, MAX_MESSAGE, type Thrown, threwDetails } from "./thrown.ts";

/** The matchers of jest and vitest whose two sides say all. */
const COMPARING = ["toBe", "toEqual", "toStrictEqual"];

function messageOf(message: string): Detail[] {
  const lines = splitLines(clip(withoutColour(message).trim(), MAX_MESSAGE));
  const text = lines.filter((line) => line.trim() !== "").join(`\n${" ".repeat(9)}`);
  return text ? [detail("message", text)] : [];
}

function describeNode(failed: FailedAssertion): Detail[] {
  const { claim, actual, expected, message } = failed;
  if (!claim) return messageOf(message);
  // node:assert appends its own diff to the user's message.
  const own = failed.isGenerated ? [] : messageOf(message.split(/\n(\n|\+ actual)/)[0] ?? "");
  if (claim === "truthy") return actual === false ? own : [...own, detail("value", show(actual))];
  if (claim === "different") return [...own, ...operands(show(actual), show(expected))];
  const wanted = failed.operator === "deepEqual" ? alignedWith(actual, expected) : expected;
  return [...own, ...describeUnequal(actual, wanted)];
}

function describeChai({ claim, message, actual, expected }: FailedAssertion): Detail[] {
  // chai claims as much after `above`, `lengthOf` and others, whose sides were never to be equal.
  if (claim === "same" && /to (deeply |strictly )?equal|to match object/.test(message))
    return [...messageOf(message), ...describeUnequal(actual, expected)];
  const shortened = message.includes("…") && actual !== undefined;
  return [...messageOf(message), ...(shortened ? [detail("value", show(actual))] : [])];
}

/** jest's own words. Under an error that was thrown it puts a stack, which is mostly of its code and ours. */
function describeJest({ message }: FailedAssertion): Detail[] {
  const [words = "", ...frames] = withoutColour(message)
    .replace(/^expect\(.*\n\n/, "")
    .split(/\n\n(?= +(?:>? *\d+ \||at ))/);
  const top = errorFrames({ stack: frames.join("\n") })
    .map((frame) => ({ ...frame, file: path.resolve(frame.file.replace(/^file:/, "")) }))
    .find(({ file }) => isUserFile(file));
  return [
    ...messageOf(words),
    ...(top ? [detail("at", showPosition(inSource(top)))] : []),
    ...(words.includes("must be a mock or spy function")
      ? [detail("hint", "for a spy of tapcheck/mock, compare its calls or callCount")]
      : []),
  ];
}

function describeMatcher({ actual, expected }: FailedAssertion, path: string[]): Detail[] {
  if (path.includes("not")) return operands(show(actual), show(expected));
  if (path.at(-1) === "toBe") return describeUnequal(actual, expected);
  const strict = path.at(-1) === "toStrictEqual";
  return describeUnequal(actual, alignedWith(actual, expected, strict)).filter(
    ({ label, text }) => strict || label !== "note" || !text.startsWith("the prototypes differ"),
  );
}

/** The details of a wrapped assertion that threw. `path` leads to its last call, which got `args`. */
export function describeAssertion(error: unknown, path: string[], args: unknown[]): Detail[] {
  try {
    const failed = decodeAssertion(error);
    // Libraries keep back the value that was not an instance, so its class cannot be asked.
    const isOwnClass = (arg: unknown): boolean =>
      typeof arg === "function" && isClass(arg) && Reflect.get(globalThis, arg.name) !== arg;
    const hints = args.filter(isOwnClass).flatMap(copyHint);
    if (!failed) return [...threwDetails(error), ...hints];
    if (failed.claim && failed.library !== "node" && COMPARING.includes(path.at(-1) ?? "")) {
      // vitest puts a message of the user's before its own.
      const isPlain = failed.library === "jest" || failed.message.startsWith("expected ");
      return [...(isPlain ? [] : messageOf(failed.message)), ...describeMatcher(failed, path)];
    }
    const describe = { node: describeNode, chai: describeChai, jest: describeJest }[failed.library];
    return [...describe(failed), ...hints];
  } catch {
    return threwDetails(error);
  }
}

/** The headline and details of an error that nothing caught, if it is node:assert's or chai's. */
export function describeBareAssertion(error: Thrown, top: Position): Detail[] | undefined {
  const failed = error.name === "AssertionError" && decodeAssertion(error);
  if (!failed) return undefined;
  const text = quoteCall(top, "chain") ?? failed.operator ?? "assert";
  const headline = detail("", `assertion "${text}" failed at ${showPosition(top)}`);
  const message = clip(failed.message.trim(), MAX_MESSAGE);
  if (failed.claim !== "same" || failed.operator === "==" || error.showDiff === false)
    return [headline, detail("message", message)];
  // node:assert appends its own diff to the user's message.
  const own = failed.isGenerated ? [] : [detail("message", splitLines(message)[0] ?? "")];
  return [headline, ...own, ...compareValues(failed.actual, failed.expected)];
}
