// What the tokens of a module show of its imports.
import { check_eq, TEST, test_done } from "tapcheck";
import { requestsIn } from "../../src/loader/compile/compile.ts";

const CASES = [
  ['import a from "a"; export * from "b"; import "c";', ["static a", "static b", "static c"]],
  ['await import("a"); require(`b`); import(name);', ["dynamic a", "require b"]],
  [
    'const load = createRequire(url); load("a"); createRequire(url)("b");',
    ["require a", "require b"],
  ],
  ['process.getBuiltinModule("node:child_process");', ["require node:child_process"]],
  ['new Worker(new URL("./w.ts", import.meta.url));', ["mention ./w.ts"]],
  [
    'f("works on import", "x"); Array.from("y"); o.require("z"); /* import "c" */ `import "d"`;',
    [],
  ],
];

for (const [code, wanted] of CASES) {
  TEST(code, () =>
    check_eq(
      requestsIn(code).map(({ kind, specifier }) => `${kind} ${specifier}`),
      wanted,
    ),
  );
}

test_done();
