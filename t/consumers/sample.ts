// The runs that are piped into TAP's consumers.
import { lines, program } from "../lib/project.ts";

/** Text that some consumer could take for TAP, YAML or XML. */
export const AWKWARD = 'it\'s: "<a>" & é \\ # item 1\n...\n---\nnot ok 9\n\nat: x\n  Bail out!';

/** Three tests pass, one of which logs. */
export const GREEN = {
  "t/t-a.ts": program(
    'TEST("adds", () => { console.log("not ok 9 - logged"); check_eq(1, 1); });',
    'TEST("issue # item 1 {", () => check(true));',
  ),
  "t/t-b.ts": program('TEST("joins", () => check(true));'),
};

/** Two tests pass, two fail, one is a skip and one a todo; and a file crashes. */
export const RED = {
  "t/t-a.ts": lines(
    'import { check, check_eq, TEST, TEST_TODO, test_group, test_skip } from "tapcheck";',
    'TEST("before", () => check(true));',
    'test_group("drinks", () => {',
    '  TEST("brews", () => check_eq("TEA".toLowerCase(), "JAM".toLowerCase()));',
    '  TEST("pours #1", () => test_skip("no cup"));',
    "});",
    `const awkward = ${JSON.stringify(AWKWARD)};`,
    'TEST("awkward # todo: <&> \\\\", () => { console.log(awkward); check_eq({ at: 41, awkward }, { at: 42, awkward }); check(false); });',
    'TEST("mends #2", () => TEST_TODO(() => check(false)));',
    'TEST("after", () => check(true));',
  ),
  "t/t-b.ts": 'throw new Error("no kettle");',
};
