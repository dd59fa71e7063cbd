// Node says nothing when an async `main()` hangs, but the source shows what should have followed.

import { tryPart } from "../system/parts.ts";
import { realFs } from "../system/real-fs.ts";
import { explainer } from "./explainer.ts";
import { state } from "./state.ts";

/** Past this many tests, their descriptions are not kept. */
export const MAX_DESCRIPTIONS = 10_000;

const analysis = (): { certainTests(source: string): string[] } | null => tryPart("certain-tests");

/** The first test that the program was bound to declare, and has not. */
function findUnreached(source: string): string | undefined {
  const { descriptions, stopped } = state.file;
  if (stopped || descriptions.size >= MAX_DESCRIPTIONS) return undefined;
  // Most programs have run every test that they name, and so need no closer look.
  const named = source.matchAll(/\bTEST(?:_RUN)?\(\s*(["'])([^"'%\\]+)\1/g);
  const missing = new Set(Array.from(named, (match) => match[2] ?? ""));
  for (const description of descriptions) missing.delete(description);
  if (missing.size === 0) return undefined;
  return analysis()
    ?.certainTests(source)
    .find((text) => missing.has(text) && ![...descriptions].some((one) => one.includes(text)));
}

/** Why a program that has ended by itself cannot have run to its end, if its source shows that. */
export function findHang(): string | undefined {
  const { done, settings } = state.file;
  if (done || !settings.program) return undefined;
  let source: string;
  try {
    source = realFs.readFileSync(settings.program, "utf8");
  } catch {
    return undefined;
  }
  if (!source.includes("await")) return undefined;
  if (source.includes("test_done") && explainer()?.endsAwaitingWithTestDone(source)) return HANGS;
  const unreached = source.includes("async") ? findUnreached(source) : undefined;
  return unreached && `the program never reached the test "${unreached}", and so ended`;
}

/** The reason that is given for a program that waits for ever. */
export const HANGS = "the program awaits a promise that never settles";
