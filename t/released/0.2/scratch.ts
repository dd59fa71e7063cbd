// What the programs for release 0.2.0 add to the scratch project.
import fs from "node:fs";
import path from "node:path";
import { fixture, project, ROOT } from "../scratch.ts";

/** The text of a program or recording of this release. */
export const released = (name) => fixture(`0.2/${name}`);

/** A project in which these packages are installed too. */
export function projectWith(packages, files) {
  const user = project(files);
  for (const name of packages)
    fs.symlinkSync(
      path.join(ROOT, "node_modules", name),
      user.at(`node_modules/${name}`),
      "junction",
    );
  return user;
}

/** One source, a file that passes and a file that fails. */
export const SUITE = Object.fromEntries(
  ["src/sign.ts", "t/t-a.ts", "t/t-b.ts"].map((name) => [name, released(`suite/${name}`)]),
);
