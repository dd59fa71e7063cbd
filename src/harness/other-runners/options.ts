// What the command's options come to for another runner's file.
import type { OtherRunner } from "../../protocol/other-runners.ts";
import { url } from "../../system/node.ts";
import { ownFile } from "../../system/own-files.ts";
import type { Options } from "../options/table.ts";

/** The flags that Node needs, and a notice for each option that cannot apply. */
export interface Translation {
  flags: string[];
  notices: string[];
}

const UPDATE_SNAPSHOTS = "--test-update-snapshots";

/** `skipsTests` says whether `--skip` names single tests of the file. */
export function translateOptions(
  runner: OtherRunner,
  { run, update, debug }: Pick<Options, "run" | "update" | "debug">,
  skipsTests: boolean,
): Translation {
  const notices = debug ? [`--debug does not apply to a ${runner} file`] : [];
  if (runner === "tape") {
    if (run !== undefined) notices.push("--run does not apply to a tape file, so all of it runs");
    if (skipsTests) notices.push("--skip cannot skip single tests of a tape file");
    if (update) notices.push("--update does not apply to a tape file");
    return { flags: ["--require", ownFile("tape.cjs")], notices };
  }
  const entry = ownFile("node-test.cjs");
  const flags = ["--require", entry, `--test-reporter=${url.pathToFileURL(entry)}`];
  if (!update) return { flags, notices };
  if (Number.parseInt(process.versions.node, 10) < 22)
    notices.push("--update does not apply: node:test has no snapshots before Node 22");
  else if (run !== undefined || skipsTests)
    notices.push(
      "--update does not apply to part of a node:test file, which would lose its other snapshots",
    );
  else flags.push(UPDATE_SNAPSHOTS);
  return { flags, notices };
}
