// Takes apart what one run of many tests, or of many files, has printed.
import { eventsIn } from "../lib/project.ts";

/** What each test of a stream printed, up to the end of its result. The plan comes last. */
export const outputsOf = (tap) => tap.split(/(?<=^(?:not )?ok \d+.*\n)/m);

/** Runs the command in a project. By each file: its status, its tests, and its own output. */
export function runFiles(user, args, env = {}) {
  const { stdout } = user.tapcheck(["-j1", "--reporter=json", "--tee=out", ...args], { env });
  const events = eventsIn(stdout);
  const entries = events
    .filter(({ type }) => type === "file-end")
    .map(({ file, status }) => {
      const tests = events.filter((event) => event.type === "test" && event.file === file);
      const output = user.read(`out/${file}.tap`).replace(/^#@ .*\n/gm, "");
      const results = tests.map((test) => `${test.status} ${test.description}`);
      return [file, { status, tests, results, output }];
    });
  return Object.fromEntries(entries);
}
