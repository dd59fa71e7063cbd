// Seeded property tests.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { check, check_eq, test_msg } from "tapcheck";

/** PROPERTY_SEED tries other cases than the usual ones. */
export const SEED = Number(process.env.PROPERTY_SEED ?? 20261219);

const PIECES = [
  "\n",
  "\r",
  "\r\n",
  "\u2028",
  "\u2029",
  "\u0085",
  "\0",
  "\x1b[31m",
  "\t",
  " ",
  "\u00a0",
  "\\",
  "#",
  "# ",
  "{",
  "}",
  "|",
  '"',
  "é",
  "😀",
  "\ud800",
  "\ufeff",
  "\ufffd",
  "ok 7",
  "not ok",
  "1..3",
  "Bail out!",
  "TODO",
  "skip",
  "# SKIP",
  "Subtest: x",
  "time=1ms",
  "---",
  "...",
  "%s",
  "x",
  "\\u0041",
  "TAP version 13",
  "pragma +strict",
];

/** Text made of all that could be taken for something else. */
export const hostileText = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 6 })
  .map((pieces) => pieces.join(""));

/** `compare` gives two values that must be equal. A failure shows the smallest input that parts them. */
export function check_property(runs, arbitraries, compare) {
  const property = fc.property(...arbitraries, (...inputs) =>
    isDeepStrictEqual(...compare(...inputs)),
  );
  const { failed, counterexample } = fc.check(property, { seed: SEED, numRuns: runs });
  if (check(!failed)) return;
  test_msg("input: %j", counterexample);
  check_eq(...compare(...counterexample));
}
