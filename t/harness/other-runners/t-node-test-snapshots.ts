// --update drops an entry of node:test's snapshots only when all of the file ran, and passed.
import { check_eq, check_match, TEST, test_done, test_skip_all, test_timeout } from "tapcheck";
import { lines, project } from "../../lib/project.ts";

if (process.version.startsWith("v20.")) test_skip_all("node:test has no snapshots before Node 22");
test_timeout(120_000);

const HEAD = lines(
  'import { before, describe, it } from "node:test";',
  'const snap = (t) => t.assert.snapshot("new"), broken = () => { throw new Error("broken"); };',
);
const ONE = 'it("one", snap);';
const KEPT = "exports[`two \\` \\\\ 1`] = `\n\\` \\${} \\\\\n`;\n";
const STORED = `exports[\`one 1\`] = \`\n"old"\n\`;\n\n${KEPT}`;
const UPDATED = 'exports[`one 1`] = `\n"new"\n`;\n';

const ROUTES = {
  skip: `${ONE} it.skip("two", snap);`,
  "skip-inside": `${ONE} it("two", (t) => t.skip());`,
  "skipped-suite": `${ONE} describe.skip("s", () => it("two", snap));`,
  todo: `${ONE} it.todo("two");`,
  failure: `${ONE} it("two", broken);`,
  "nested-failure": `${ONE} describe("s", () => it("a", (t) => t.test("two", broken)));`,
  hook: `${ONE} describe("s", () => { before(broken); it("two", snap); });`,
  "throw-at-top": `await ${ONE} broken(); it("two", snap);`,
  "hang-at-top": `await ${ONE} await new Promise(() => {}); it("two", snap);`,
};

function update(programs, args = [], env = {}) {
  const entries = Object.entries(programs).flatMap(([name, code]) => [
    [`${name}.test.mjs`, HEAD + code],
    [`${name}.test.mjs.snapshot`, STORED],
  ]);
  const { tapcheck, read } = project(Object.fromEntries(entries));
  const { stdout } = tapcheck(["--update", ...args], { env });
  return { stdout, stored: (name) => read(`${name}.test.mjs.snapshot`) };
}

TEST("a test that was left out or failed keeps its entries, and the others are updated", () => {
  const { stored } = update({ ...ROUTES, whole: ONE });
  for (const name of Object.keys(ROUTES))
    check_eq([name, stored(name)], [name, `${UPDATED}\n${KEPT}`]);
  check_eq(stored("whole"), UPDATED);
});

TEST("so does one that a flag of Node's left out", () => {
  for (const flag of ["--test-only", "--test-name-pattern=one"]) {
    const a = 'it.only("one", snap); it("two", snap);';
    const { stored } = update({ a }, [], { NODE_OPTIONS: flag });
    check_eq(stored("a"), `${UPDATED}\n${KEPT}`);
  }
});

TEST("--update is not passed on with --run", () => {
  const { stdout, stored } = update({ a: `${ONE} it("two", snap);` }, ["--run=one"]);
  check_match(stdout, "# --update does not apply to part of");
  check_eq(stored("a"), STORED);
});

test_done();
