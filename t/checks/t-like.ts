// When check_like holds, and what it shows when it does not.
import path from "node:path";
import { check, check_eq, check_like, check_match, TEST, test_done } from "tapcheck";
import { project, ROOT, runProgram } from "../lib/project.ts";
import { outputsOf } from "./outputs.ts";

/** A call that fails, and what it says. */
const FAILING = [
  ["check_like({}, { a: undefined })", ".a: (missing) vs undefined"],
  ["check_like({ a: [1, 2] }, { a: [1] })", ".a[1]: 2 vs (missing)"],
  ["check_like({ a: 1 }, { a: {} })", ".a: 1 vs {}"],
  ["check_like(null, { a: 1 })", "left: null"],
  ["check_like({ 0: 1, length: 1 }, [1])", "the prototypes differ"],
  ["check_like({ a: new Date(0) }, { a: new Date(1) })", "path: .a: 1970"],
  ["check_like({ a: Promise.resolve({}) }, { a: {} })", "await it"],
  ["check_like(new Set([{ a: 1 }, { a: 2 }]), new Set([{ a: 1 }, { a: 1 }]))", "path: .has("],
  ["check_like(new Map([[1, 1], [2, 2]]), new Map([[1, 1]]))", ".get(2): 2 vs (missing)"],
  ["check_like({ get a() { throw 7; } }, { a: 1 })", "comparing threw 7"],
  ["check_like([], [])", "the part is empty"],
  ["check_like(undefined, undefined)", "the part is empty"],
  ["TEST_TODO(() => check_like({ a: 1 }, {}))", "the part is empty"],
];
const SUBCLASS = "check_like([1], (class extends Array {}).of(1))";
const NESTED = 'check_like({ id: 7, user: { name: "Ann", age: 31 } }, { user: { age: 32 } })';

const CALLS = [...FAILING.map(([call]) => call), SUBCLASS, NESTED];
const tests = CALLS.map((call) => `TEST("t", () => ${call});`);
const outputs = outputsOf(runProgram('import { check_like } from "tapcheck";', ...tests).stdout);
const failure = (call) => outputs[CALLS.indexOf(call)];

TEST("objects may have more keys, at any depth", () => {
  class User {
    #name = "Ann";
    get name() {
      return this.#name;
    }
  }
  const loop = (more) => {
    const value = { n: 1, ...more };
    return Object.assign(value, { self: value });
  };
  check_like({ a: { b: [{ c: 1, d: 2 }], e: 3 }, f: 4 }, { a: { b: [{ c: 1 }] } });
  check_like([new User()], [{ name: "Ann" }]);
  check_like(Object.assign(new Error("no"), { code: 1 }), { message: "no", code: 1 });
  check_like(
    { at: new Date(0), list: [1, 2], any: { x: 1 } },
    { at: new Date(0), list: { length: 2 }, any: {} },
  );
  check_like(new Map([[{ id: 1 }, { a: 1, b: 2 }]]), new Map([[{ id: 1 }, { a: 1 }]]));
  check_like(new Set([{ a: 1, b: 1 }, { a: 1, b: 2 }, 3]), new Set([{ a: 1 }, { b: 1 }, 3]));
  check_like(/b/.exec("ab"), ["b"]);
  check_like(loop({ more: 2 }), loop({}));
  check_like(JSON.parse('{"__proto__":1,"a":2}'), JSON.parse('{"__proto__":1}'));
});

TEST("a part whose class extends a container is compared whole", () => {
  class Path extends Array {
    #closed = true;
    get closed() {
      return this.#closed;
    }
  }
  class Cache extends Map {
    limit = 1;
  }
  check_like({ path: Path.of(1), more: 1 }, { path: Path.of(1) });
  check_like({ cache: new Cache([[1, 2]]), more: 1 }, { cache: new Cache([[1, 2]]) });
  check_like(Path.of({ x: 1, y: 2 }), [{ x: 1 }]);
  check_match(failure(SUBCLASS), /^not ok/m);
});

TEST("the diff shows only what was asked for", () => {
  const stdout = failure(NESTED);
  check_match(
    stdout,
    "#    left: { user: { age: 31 } }\n#   right: { user: { age: 32 } }\n#    path: .user.age: 31 vs 32\n",
  );
  check(!/\n#.*(Ann|id)/.test(stdout));
});

for (const [call, message] of FAILING) {
  TEST(`${call} fails`, () => {
    const stdout = failure(call);
    check_match(stdout, message);
    check_match(stdout, /^not ok \d+ - t$/m);
  });
}

TEST("the types of check_like and check_inline", () => {
  const run = project({
    "types.mts": `import { check_like } from "tapcheck";
import { check_inline } from "tapcheck/snapshot";
interface User { name: string; role: "admin" | "guest"; born: Date; tags: { id: number; text: string }[]; seen?: Map<string, { a: 1; b: 2 }> }
declare const user: User | undefined;
declare const shape: { kind: "circle"; radius: number } | { kind: "square"; side: number };
const held: boolean = check_like(user, { role: "admin", born: new Date(), tags: [{ id: 1 }] }) && check_inline(user) && check_inline(1, "1");
check_like(user, { tags: { length: 2 }, seen: new Map([["k", { a: 1 as const }]]) });
check_like(shape, { kind: "circle", radius: 1 });
check_like(JSON.parse("") as unknown, { any: 1 });
check_like(JSON.parse(""), { any: 1 });
check_like({} as object, { any: 1 });
// @ts-expect-error
check_like(user, { nmae: "Ann" });
// @ts-expect-error
check_like(user, { tags: [{ id: "1" }] });
// @ts-expect-error
check_like(user, { role: "root" });
// @ts-expect-error
check_inline(1, 1);`,
  }).node([
    path.join(ROOT, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "node16",
    "types.mts",
  ]);
  check_eq([run.stdout, run.status], ["", 0]);
});

test_done();
