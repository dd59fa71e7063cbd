// Which calls are rewritten, and that rewritten code runs wherever plain code does.
import { check, check_eq, TEST, test_done } from "tapcheck";
import { rewritten } from "../syntax/compiling.ts";

const IMPORT = 'import { check } from "tapcheck";';
const REQUIRE = 'const { check } = require("tapcheck");';

const rewrite = (source) => rewritten({ code: source }, source);

for (const source of [
  `${IMPORT} check(a)`,
  `${IMPORT} check?.(a); check(\na, "message",\n)`,
  'import { check as ok } from "tapcheck"; ok(a)',
  'import { "check" as ok } from "tapcheck"; ok(a)',
  'import * as t from "tapcheck"; t.check(a)',
  'import * as t from "tapcheck"; t["check"](a)',
  'import * as t from "tapcheck"; const { check: ok } = t; ok(a)',
  'import t from "tapcheck"; t.check(a)',
  `${IMPORT} const ok = check; ok(a)`,
  `${IMPORT} { let check; } function f(g = (check) => 1) { check(a) }`,
  `${IMPORT} class A { static { check(a) } }`,
  'const { check } = await import("tapcheck"); check(a)',
  'import { createRequire } from "node:module"; const load = createRequire(""); const t = load("tapcheck"); t.check(a)',
  `#!/usr/bin/env node\n"use strict"\n${REQUIRE} check(a); return`,
  'var ok = require("tapcheck").check; ok(a)',
  'require("tapcheck").check(a)',
  'import { check, TEST } from "./helper.js"; TEST("a", () => check(a))',
  'import { check as ok } from "./helper.js"; import { it } from "other"; it("a", () => ok(a))',
  "check(a)",
]) {
  TEST(`rewritten: ${source}`, () => {
    check(rewrite(source)?.code.includes("tapcheck:1:"));
  });
}

for (const source of [
  'import { check_eq as check } from "tapcheck"; check(a)',
  `${IMPORT} other.check(a); check(1); check(a, b); check(...a); check()`,
  `${IMPORT} function f(check) { check(a) }`,
  `${IMPORT} function f({ b: [check = 1] }) { check(a) }`,
  `${IMPORT} function f() { check(a); { var check } }`,
  `${IMPORT} { check(a); function check() {} }`,
  `${IMPORT} (function check() { check(a) }); (class check { m() { check(a) } })`,
  `${IMPORT} try {} catch (check) { check(a) } for (const check of all) check(a)`,
  `${IMPORT} switch (1) { case 1: check(a); default: let check }`,
  `${IMPORT} function f(b = check(a)) {} class A { b = check(a) }`,
  `${IMPORT} const a = b, b = a; a(check)`,
  `${REQUIRE} function f() { { function check() {} } check(a) }`,
  `${REQUIRE} with (b) check(a)`,
  'let { check } = require("tapcheck"); check(a); [check] = others',
  'function f(require) { require("tapcheck").check(a) }',
  `${IMPORT} check(a`,
  `${IMPORT} check(${"[".repeat(1e5)}a${"]".repeat(1e5)})`,
]) {
  TEST(`left alone: ${source.slice(0, 120)}`, () => check_eq(rewrite(source), undefined));
}

TEST("directives stay first, lines stay put, and the variable's name is a free one", () => {
  const source = `${REQUIRE}\nconst $check = 1;\nreturn function () { "use strict"\ncheck($check < 0)\nreturn [this, $check] }`;
  const { code } = rewrite(source);
  check_eq(code.split("\n").length, source.split("\n").length);
  check_eq(new Function("require", code)(() => ({ check() {} }))(), [undefined, 1]);
});

TEST("a function that is sent as text runs with any check", () => {
  const { code } = rewrite(`${REQUIRE} return (box) => check(box.list.includes(2))`);
  const text = String(new Function("require", code)(() => ({})));
  check(text.includes("tapcheck:1:"));
  const received = new Function("check", `return ${text}`)((condition) => condition);
  check_eq([received({ list: [2] }), received({ list: [] })], [true, false]);
});

TEST("a helper module's own check gets no further arguments", () => {
  const { code } = rewrite(
    'const { check, TEST } = require("./helper"); return TEST(() => check(1 < 2))',
  );
  const helper = { check: (...args) => args, TEST: (body) => body() };
  check_eq(
    new Function("require", code)(() => helper),
    [true],
  );
});

test_done();
