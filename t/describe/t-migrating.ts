// The modules in docs/migrating.md, under a suite that was written for vitest or jest.
import fs from "node:fs";
import path from "node:path";
import { check_eq, TEST } from "tapcheck";
import { check_transcript, lines, project, ROOT, verdicts } from "../lib/project.ts";

const page = fs.readFileSync(path.join(ROOT, "docs/migrating.md"), "utf8");
const MODULES = Object.fromEntries(
  Array.from(page.matchAll(/^```typescript\n\/\/ (\S+)\n(.*?)^```/gms), (match) => match.slice(1)),
);
const PACKAGES = page.match(/(?<=npm install --save-dev ).*/)[0].split(" ");

const SUITE = `
const store = { save: (item: string) => item };
describe("cart", () => {
  beforeAll(() => expect(store.save("a")).toBe("a"));
  beforeEach(() => { vi.spyOn(store, "save").mockReturnValue("mocked"); });
  it("saves", async () => {
    await expect(Promise.resolve({ id: store.save("tea") })).resolves.toEqual({ id: expect.any(String) });
    expect(store.save).toHaveBeenCalledWith("tea");
  });
  test.each([[1, 2]])("counts %i", (a, b) => expect(vi.fn(() => a)()).toBe(b));
  it("has no matcher", () => { expect(1).toBe(1); expect(1); });
});
it("is restored", () => expect(store.save("a")).toBe("a"));
export {};
`;
const RESULTS = [
  "ok 1 - cart > saves",
  "not ok 2 - cart > counts 1",
  "not ok 3 - cart > has no matcher",
  "ok 4 - is restored",
];

function withPackages(files, names) {
  const user = project(files);
  for (const name of names) {
    fs.mkdirSync(path.dirname(user.at(`node_modules/${name}`)), { recursive: true });
    fs.symlinkSync(
      path.join(ROOT, "node_modules", name),
      user.at(`node_modules/${name}`),
      "junction",
    );
  }
  return user;
}

const user = withPackages(
  {
    ...MODULES,
    "imports.ts": lines(
      'import { beforeAll, beforeEach, describe, expect, expectTypeOf, it, test, vi } from "./t/testing.ts";',
      SUITE,
      'it("has types", () => { expectTypeOf(1).toBeNumber(); });',
    ),
    "globals.ts": SUITE.replaceAll("vi.", "jest."),
  },
  // @vitest/expect brings chai's types.
  [...PACKAGES, "@types/chai"],
);

TEST("the module stands in for vitest", () => {
  const { stdout } = user.tapcheck(["--raw", "imports.ts"]);
  check_eq(verdicts(stdout), [...RESULTS, "ok 5 - has types", "1..5"]);
});

TEST("the globals do too, over jest's expect", () => {
  const forJest = MODULES["t/testing.ts"]
    .replace(/^.*(chai|@vitest).*\n/gm, "")
    .concat(
      'import { expect as jestExpect } from "expect"; export const expect = as_checks(jestExpect);',
    );
  const files = { ...MODULES, "t/testing.ts": forJest, "a.ts": user.read("globals.ts") };
  const run = withPackages(files, [...PACKAGES, "expect"]).tapcheck([
    "--raw",
    "--import=./t/globals.ts",
    "a.ts",
  ]);
  check_eq(verdicts(run.stdout), [...RESULTS, "1..4"]);
});

TEST("both have types, and so have the forms of tapcheck/describe", () => {
  user.write({
    "forms.ts": `import { before, describe, it } from "tapcheck/describe";
      describe(Map, function () { this.timeout(1); before("title", (done) => done()); }).timeout(1);
      it("a", { timeout: 1 }, function (done) { this.stored = 1; done(); });
      it.skipIf(1).concurrent.each([[1, "a"]])("b", async (n, text) => n.toFixed() + text.trim(), 5);
      it.each([{ n: 1 }])("c", ({ n }, done) => done(n.toFixed()));
      describe.each\`n \${1}\`("d", ({ n }) => it.todo(n));
      // @ts-expect-error
      it.each([1])("e", (n) => n.trim());
      // @ts-expect-error
      it("f", "no body");`,
  });
  const flags = "--noEmit --strict --skipLibCheck --module nodenext --allowImportingTsExtensions";
  const tsc = path.join(ROOT, "node_modules/typescript/bin/tsc");
  check_transcript(
    user.node([tsc, ...flags.split(" "), "forms.ts", "t/globals.ts", "globals.ts", "imports.ts"]),
    0,
  );
});
