// Scratch projects for the smoke suite, which `npm run test:windows` runs in an installed copy.
import fs from "node:fs";
import path from "node:path";
import { check_eq, define_check, test_timeout } from "tapcheck";
import { project, ROOT, verdicts } from "../lib/project.ts";

if (process.platform !== "win32") throw new Error("run these files with: npm run test:windows");

test_timeout(300_000);

// Below the installed packages, because Wine has no links; and under a name that trips up quoting.
process.env.TEMP = path.join(ROOT, "café (x86) & co");
fs.mkdirSync(process.env.TEMP, { recursive: true });

export const scratch = (files) => project(files, { installed: false });

/** The run has this status and these test lines. If not, all that it printed is shown. */
export const check_run = define_check((run, status, ...expected) => {
  const wanted = [...expected, `1..${expected.length}`, status];
  if (!check_eq([...verdicts(run.stdout), run.status], wanted)) console.log(run.stdout, run.stderr);
});
