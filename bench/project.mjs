// The scratch projects that contenders run in.
import fs from "node:fs";
import path from "node:path";
import { PEERS } from "./peers.mjs";

/** Makes a directory in `scratch` that has the peers and one checkout of tapcheck installed. */
export function createProject(scratch, name, checkout) {
  const cwd = fs.mkdtempSync(path.join(scratch, `${name}-`));
  const link = (target, as) =>
    fs.symlinkSync(target, path.join(cwd, "node_modules", as), "junction");
  const temporary = path.join(cwd, ".tmp");
  for (const folder of ["node_modules", ".tmp"]) fs.mkdirSync(path.join(cwd, folder));
  for (const peer of ["tsx", "uvu", "tape", "vitest"]) link(path.join(PEERS, peer), peer);
  link(checkout.root, "tapcheck");
  return {
    cwd,
    // tsx and Node keep their caches in the temporary directory, and bun in the user's home.
    env: { TMPDIR: temporary, BUN_RUNTIME_TRANSPILER_CACHE_PATH: path.join(temporary, "bun") },
    emptyCaches() {
      for (const cache of [".tmp", "node_modules/.cache", "node_modules/.vite"])
        fs.rmSync(path.join(cwd, cache), { recursive: true, force: true });
      fs.mkdirSync(temporary);
    },
  };
}
