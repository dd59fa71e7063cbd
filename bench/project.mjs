// The scratch projects that contenders run in.
import fs from "node:fs";
import path from "node:path";
import { PEERS } from "./peers.mjs";

const INSTALLED = [
  "tsx",
  "uvu",
  "tape",
  "@rstest",
  "jsdom",
  "@testing-library",
  "react",
  "react-dom",
];
const CACHES = [
  ".tmp",
  "node_modules/.cache",
  "node_modules/.vite",
  "node_modules/.vitest-cache",
  "node_modules/.experimental-vitest-cache",
];

/** Makes a directory in `scratch` that has the peers and one checkout of tapcheck installed. */
export function createProject(scratch, name, checkout) {
  const cwd = fs.mkdtempSync(path.join(scratch, `${name}-`));
  const link = (as, peer) =>
    fs.symlinkSync(path.resolve(PEERS, peer), path.join(cwd, "node_modules", as), "junction");
  const temporary = path.join(cwd, ".tmp");
  for (const folder of ["node_modules", ".tmp"]) fs.mkdirSync(path.join(cwd, folder));
  for (const peer of INSTALLED) link(peer, peer);
  link("tapcheck", checkout.root);
  return {
    cwd,
    link,
    write(files) {
      for (const [file, text] of Object.entries(files)) {
        fs.mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
        fs.writeFileSync(path.join(cwd, file), text);
      }
    },
    // tsx and Node keep their caches in the temporary directory, and bun in the user's home.
    env: { TMPDIR: temporary, BUN_RUNTIME_TRANSPILER_CACHE_PATH: path.join(temporary, "bun") },
    emptyCaches() {
      for (const cache of CACHES)
        fs.rmSync(path.join(cwd, cache), { recursive: true, force: true });
      fs.mkdirSync(temporary);
    },
  };
}
