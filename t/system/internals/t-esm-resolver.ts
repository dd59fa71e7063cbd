// The shape of Node's private resolver, on whichever Node runs this.
import fs from "node:fs";
import { check_eq, check_throws, TEST, test_done } from "tapcheck";
import { resolveUnder } from "../../../src/system/internals/esm-resolver.ts";
import { project } from "../../lib/project.ts";

TEST("it answers for any file, under any conditions, and throws Node's own errors", () => {
  const imports = { "#a": { mine: "./mine.js", default: "./usual.js" } };
  const { at } = project({ "package.json": { imports }, "mine.js": "", "usual.js": "" });
  check_eq(resolveUnder(["mine"], "#a", at("t.js")), fs.realpathSync(at("mine.js")));
  check_eq(resolveUnder([], "#a", at("t.js")), fs.realpathSync(at("usual.js")));
  check_throws(() => resolveUnder([], "./gone.js", at("t.js")), "Cannot find module");
});

test_done();
