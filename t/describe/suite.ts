// Programs for tapcheck/describe, and a way to run many of them with one command.
import { project } from "../lib/project.ts";

const IMPORTS = [
  'import { check, check_eq, TEST, test_done, test_timeout, test_tmpdir, test_when_finished } from "tapcheck";',
  'import { after, afterAll, afterEach, before, beforeAll, beforeEach, describe, it, test } from "tapcheck/describe";',
  "const sleep = (ms) => new Promise((done) => setTimeout(done, ms));",
  "const pass = () => check(true), log = (text) => () => console.log(text);",
].join(" ");

/** A test file. The imports take line 1, so that the first of `lines` is line 2. */
export const suite = (...lines) => `${IMPORTS}\n${lines.join("\n")}\n`;

/** Runs these files. By each name: its results, each as `status description`, and its own output. */
export function runAll(files, flags = [], env = {}) {
  const user = project(files);
  const args = ["-j1", "--reporter=json", "--tee=out", ...flags];
  const run = user.tapcheck(args, { env: { CI: "", ...env } });
  const events = run.stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  const entries = events
    .filter(({ type }) => type === "file-end")
    .map(({ file, status }) => {
      const tests = events.filter((event) => event.type === "test" && event.file === file);
      const output = user.read(`out/${file}.tap`).replace(/^#@ .*\n/gm, "");
      const results = tests.map((test) => `${test.status} ${test.description}`);
      return [file.replace(/^t\/t-/, ""), { status, tests, results, output }];
    });
  return { ...Object.fromEntries(entries), user };
}
