// The manual's recipe for DOM tests, with the real jsdom and Testing Library.
import fs from "node:fs";
import path from "node:path";
import { check_eq, TEST, test_done, test_skip } from "tapcheck";
import { project, ROOT } from "../../lib/project.ts";

const page = fs.readFileSync(path.join(ROOT, "docs/dom-tests.md"), "utf8");
const RECIPE = Object.fromEntries(
  Array.from(page.matchAll(/^```\w+\n\/\/ (\S+)\n(.*?)^```/gms), ([, name, text]) => [name, text]),
);
const ANIMATES = `${RECIPE["t/t-counter.ts"]}
await TEST("animates", async () => check_str(typeof (await new Promise(requestAnimationFrame)), "number"));`;

for (const [jsdom, flag] of [
  ["jsdom", "--isolate=modules"],
  ["jsdom-current", "--isolate=modules"],
  ["jsdom", "--isolate=none"],
  ["jsdom", "--isolate=process"],
  ["jsdom", "--no-cache"],
]) {
  TEST(`${jsdom} with Testing Library: ${flag}`, () => {
    if (jsdom === "jsdom-current" && Number.parseInt(process.versions.node, 10) < 22)
      return test_skip("the current jsdom needs Node 22");
    const { tapcheck, at } = project({ ...RECIPE, "t/t-again.ts": ANIMATES });
    for (const [name, as] of [
      [jsdom, "jsdom"],
      ["@testing-library", "@testing-library"],
    ])
      fs.symlinkSync(path.join(ROOT, "node_modules", name), at(`node_modules/${as}`), "junction");
    // A second file shows something new only in a shared process, and `-v` tells of each restart.
    const isShared = /modules|none/.test(flag);
    const run = tapcheck([flag, "-j1", "-v", isShared ? "t" : "t/t-again.ts"]);
    check_eq(run.stdout.split("\n").slice(0, isShared ? 4 : 3), [
      "ok 1 - t/t-again.ts: counts clicks",
      "ok 2 - t/t-again.ts: animates",
      ...(isShared ? ["ok 3 - t/t-counter.ts: counts clicks", "1..3"] : ["1..2"]),
    ]);
  });
}

test_done();
