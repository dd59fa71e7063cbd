// Programs for tapcheck/describe, and a way to run many of them with one command.
import { runFiles } from "../checks/outputs.ts";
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
  const ran = runFiles(user, flags, { CI: "", ...env });
  const entries = Object.entries(ran).map(([file, end]) => [file.replace(/^t\/t-/, ""), end]);
  return { ...Object.fromEntries(entries), user };
}
