// as_checks keeps a library's types.
import path from "node:path";
import { TEST, test_done } from "tapcheck";
import { check_transcript, project, ROOT } from "../lib/project.ts";

const SOURCE = `import strict from "node:assert/strict";
import { expect as jest } from "expect";
import { expectTypeOf as expectType } from "expect-type";
import { as_checks } from "tapcheck";
declare const text: string | undefined;

const assert = as_checks(strict);
assert(text);
assert.ok(text, "message");
assert.equal(text, "a");
assert.strict.deepEqual([1], [1]);
assert.ifError(null);
assert.throws(() => {}, RangeError);
assert.throws(() => {}, "message");
const waiting: Promise<void> = assert.rejects(async () => {}, /a/);
const error: Error = new assert.AssertionError({});
// @ts-expect-error
assert.match("a", 1);
// @ts-expect-error
assert.equals(1, 1);

const narrowing: typeof strict = as_checks(strict);
narrowing(text);
const length: number = text.length;

const expect = as_checks(jest);
const same: typeof jest = expect;
expect(1).not.toEqual(expect.any(String));
const settled: Promise<void> = expect(Promise.resolve(1)).resolves.toBe(1);
// @ts-expect-error
expect(1).toBeOdd();
// @ts-expect-error
as_checks(1);

const expectTypeOf = as_checks(expectType);
expectTypeOf<{ a: 1 }>().toHaveProperty("a").toEqualTypeOf<1>();
// @ts-expect-error
expectTypeOf(1).toBeString();
`;

TEST("with and without an annotation, as ESM and as CommonJS", () => {
  const modules = path.join(ROOT, "node_modules");
  const compilerOptions = {
    noEmit: true,
    strict: true,
    skipLibCheck: true,
    module: "nodenext",
    types: ["node"],
    typeRoots: [path.join(modules, "@types")],
    paths: {
      expect: [path.join(modules, "expect/build/index.d.ts")],
      "expect-type": [path.join(modules, "expect-type/dist/index.d.ts")],
    },
  };
  const user = project({ "a.mts": SOURCE, "b.cts": SOURCE, "tsconfig.json": { compilerOptions } });
  check_transcript(user.node([path.join(modules, "typescript/bin/tsc")]), 0);
});

test_done();
