// The shape of node:test's private parts, on the Node that runs this.
import { check_eq, TEST, test_done } from "tapcheck";
import { lines, project } from "../../lib/project.ts";

const HAS_SNAPSHOTS = !process.version.startsWith("v20.");

TEST("node:test's tree, its filter for .only and its snapshots are where we look", () => {
  const { node } = project({
    "a.mjs": lines(
      'import { describe, it } from "node:test";',
      'import { createHook } from "node:async_hooks";',
      "let root;",
      'createHook({ init: (_, type, __, test) => type === "Test" && (root ??= test) }).enable();',
      'describe.todo("s", () => it("a", (t) => t.assert.snapshot?.(1)));',
      'process.on("exit", () => {',
      "  const [suite] = root.subtests, { harness } = root, manager = harness.snapshotManager;",
      "  const [file] = manager?.cache.values() ?? [];",
      "  const kinds = (object, keys) => object && keys.split(' ').map((key) => typeof object[key]);",
      "  console.error(JSON.stringify([",
      "    [root.parent, suite.constructor.name, suite.name, suite.subtests[0].parent === suite],",
      '    kinds(suite, "passed skipped isTodo createSubtest postRun"),',
      '    harness.config && [harness.config.only, harness.config.forceExit, suite.filtered, "isFilteringByOnly" in harness],',
      '    kinds(manager, "updateSnapshots writeSnapshotFiles"),',
      '    kinds(file, "snapshotFile snapshots loaded readFile setSnapshot"),',
      "  ]));",
      "});",
    ),
  });
  const flags = HAS_SNAPSHOTS ? ["--test-update-snapshots"] : [];
  const [tree, test, ...snapshots] = JSON.parse(node(["--no-warnings", ...flags, "a.mjs"]).stderr);
  check_eq(tree, [null, "Suite", "s", true]);
  check_eq(test, ["boolean", "boolean", "boolean", "function", "function"]);
  const known = [
    [false, false, false, true],
    ["boolean", "function"],
    ["string", "object", "boolean", "function", "function"],
  ];
  check_eq(snapshots, HAS_SNAPSHOTS ? known : [null, null, null]);
});

test_done();
