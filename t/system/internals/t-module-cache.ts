// The shape of Node's caches of modules.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { check, check_eq, TEST, test_done, test_tmpdir } from "tapcheck";
import {
  cachedModules,
  exportsOf,
  forgetModule,
  hasRun,
} from "../../../src/system/internals/module-cache.ts";

for (const [name, code, nameOf, load] of [
  ["a.mjs", "export const token = {};", (file) => pathToFileURL(file).href, (url) => import(url)],
  ["a.cjs", "exports.token = {};", (file) => file, createRequire(import.meta.url)],
]) {
  await TEST(`a module is found, read and forgotten: ${name}`, async () => {
    const file = path.join(test_tmpdir(), name);
    const key = nameOf(file);
    fs.writeFileSync(file, code);
    check_eq([hasRun(key), exportsOf(file)], [false, undefined]);
    const { token } = await load(key);
    check(cachedModules().includes(key) && hasRun(key) && exportsOf(file).token === token);
    forgetModule(key);
    check((await load(key)).token !== token);
  });
}

test_done();
