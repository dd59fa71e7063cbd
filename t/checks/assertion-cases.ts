// Runs many wrapped assertions in one program, and makes a test of each.
import { check_eq, check_match, TEST, test_msg } from "tapcheck";
import { program, project } from "../lib/project.ts";

/** The specifier by which a scratch project reaches one of our development dependencies. */
export const installed = (name) => JSON.stringify(import.meta.resolve(name));

/**
 * Each case is the body of a test that swallows what it throws. One in `fail` comes with a part of
 * its message, and is quoted whole unless a third item says how, or is null. `prelude` is one line.
 */
export function testAssertions(prelude, { hold = [], noCheck = [], fail = [] }) {
  const bodies = [...hold, ...noCheck, ...fail.map(([body]) => body)];
  const blocks = new Map();
  TEST("one program makes all the assertions", () => {
    const tests = bodies.map((body) => `await TEST("", async () => { try { ${body} } catch {} });`);
    const { stdout, stderr } = project({ "t.mjs": program(prelude, ...tests) }).node(["t.mjs"]);
    const found = stdout.split(/(?<=^(?:not )?ok \d+\n)/m);
    for (const [index, body] of bodies.entries())
      blocks.set(body, found[index]?.replace(/^# +hint: a wrapped assertion fails.*\n/m, ""));
    if (!check_eq(found.at(-1), `1..${bodies.length}\n`)) test_msg(stderr.slice(-1000));
  });
  for (const body of hold)
    TEST(`${body} counts`, () => check_match(blocks.get(body), /^ok \d+\n$/));
  for (const body of noCheck)
    TEST(`${body} is no check`, () => check_match(blocks.get(body), "test has no checks"));
  for (const [body, message, text = body.replace(/^await /, "")] of fail) {
    TEST(`${body} fails`, () => {
      const block = blocks.get(body);
      const start = text === null ? "" : `# check "${text}`;
      check_match(block, `${start}" failed at t.mjs:${bodies.indexOf(body) + 3}\n`);
      check_match(block, message);
      check_match(block, /^not ok/m);
      check_eq(block.match(/failed at/g).length, 1);
    });
  }
}
