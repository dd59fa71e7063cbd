// What check_eq calls equal, wherever a value keeps its state.
import path from "node:path";
import { transformSync as swc } from "@swc/core";
import { buildSync, transformSync } from "esbuild";
import { check, check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { program, project, ROOT, runProgram, verdicts } from "../lib/project.ts";
import { outputsOf } from "./outputs.ts";

const PRELUDE = `import crypto from "node:crypto"; import { EventEmitter } from "node:events"; import util from "node:util";
import { JSDOM } from ${JSON.stringify(import.meta.resolve("jsdom"))};
import { Temporal } from ${JSON.stringify(import.meta.resolve("temporal-polyfill"))};
class Money { #cents; constructor(n) { this.#cents = n; } }
class Price extends Money { currency = "EUR"; }
class Shadow extends Money { #cents = 0; }
class Masked extends Money { [util.inspect.custom]() { return "Masked"; } }
class Failure extends Error { #code; constructor(n) { super("no"); this.#code = n; } }
class Stamped extends Event { #timestamp; constructor(n) { super("a"); this.#timestamp = n; } }
class Tagged extends Array { #tag; tag(n) { this.#tag = n; return this; } }
class Lying extends Map { get() {} *keys() {} }
class Rounded extends Number { valueOf() { return 0; } }
class Bus extends EventEmitter { constructor(n) { super(); this.n = n; } }
class Nil { static #count = 0; get isNil() { return true; } accept(visitor) { return visitor.nil(this); } }
const secrets = new WeakMap(), flags = new WeakSet(), stateOf = (self) => secrets.get(self);
class Secret { kind = "s"; constructor(n) { secrets.set(this, n); } }
class Aliased { kind = "a"; constructor(n) { const self = this; secrets.set(self, n); } }
class Helped { get n() { return stateOf(this); } }
class Flagged { flag() { flags.add(this); return this; } }
class Static { static #all = new WeakMap(); id = 0; constructor(n) { Static.#all.set(this, n); } }
class Quiet { constructor(n) { Object.defineProperty(this, "n", { value: n }); } }
const far = (self) => stateOf(self);
class Far { id = 0; get amount() { return far(this); } }
const everyone = [], amounts = [];
class Listed { constructor(n) { everyone.push(this); amounts.push(n); } get amount() { return amounts[everyone.indexOf(this)]; } }
const Internal = (self) => secrets.get(self) ?? secrets.set(self, {}).get(self);
class Named { constructor(n) { Internal(this).n = n; } }
const vault = { table: new WeakMap(), put(n, owner) { this.table.set(owner, n); } }, tableOf = () => secrets;
class Banked { id = 0; constructor(n) { vault.put(n, /* whose */ this); } }
const safe = { ...vault, table: new WeakMap() };
class Twice { constructor(n) { vault.put(0, this); safe.put(n, this); } }
class Commented { id = 0; constructor(n) { keep( // as before()
  Object.freeze(this), +n); } }
class Indirect { id = 0; constructor(n) { const table = tableOf(); table["set"](this, n); } }
const put = secrets.set.bind(secrets), paid_instances = new WeakSet();
class Bound { id = 0; constructor(n) { put(this, n); } }
class Paid { constructor(n) { if (n === 1) paid_instances.add(this); } }
class Inner { static #keep(self, n) { secrets.set(self, n); } id = 0; constructor(n) { Inner.#keep(this, n); } }
function Old(n) { this.id = 0; this.init(n); } Old.prototype.init = function (n) { secrets.set(this, n); };
class Lazy { constructor(n) { secrets.set(this, this.unit * n); } get unit() { return Object.defineProperty(this, "unit", { value: this === Lazy.prototype ? 0 : 1 }).unit; } }
class Shadowed { n; constructor(n) { const secrets = new Set(); secrets.add(this); this.n = n; } }
class Nothing { /* no need for cache.get(this); { #x; } */ map() { return this; } "secrets.get(this)"() {} }
class Frozen { constructor(n) { void Object.freeze(this); } }
const tagged = (tag) => Object.defineProperty(class { #n; constructor(n) { this.#n = n; } }.prototype, Symbol.toStringTag, { value: tag }).constructor;
const TAGGED = ["IdGenerator", "Page Iterator", "URL", "Event", "Temporal.Span", "Intl.Mine"].map(tagged);
const many = (make) => Array.from({ length: 600 }, (_, index) => make(index));
const deep = (n) => [1, 2, 3, 4, 5, 6, 7, 8].reduce((inner) => ({ inner }), n);
const keep = (object, n) => (secrets.set(object, n), object);
const { window } = new JSDOM("");
const html = (text) => Object.assign(window.document.createElement("div"), { innerHTML: text }).firstChild;
const nest = (n, wrap) => { for (let depth = 0; depth < 10000; depth++) n = wrap(n); return n; };
const shared = (n) => { for (let depth = 0; depth < 100; depth++) n = [n, n]; return n; };
const mesh = (n) => { const all = Array.from({ length: 30 }, () => ({})); for (const one of all) one.all = [...all]; return [all, n]; };`;

/** Each makes a value of `n`. It equals another of the same `n` only, and a failure says this. */
const BY_CONTENT = [
  ["new Money(n)", "left: Money { #cents: 1 }\n#   right: Money { #cents: 2 }\n#    path: .#cents"],
  ["new Price(n)", "Price { #cents: 1, currency: 'EUR' }"],
  ["new Shadow(n)", "Shadow { #cents: 1, #cents (2): 0 }"],
  ["new Masked(n)", "#   -   #cents: 1,"],
  ["Object.freeze(new Money(n))", ".#cents: 1 vs 2"],
  ["new Proxy(new Proxy(new Money(n), {}), {})", ".#cents: 1 vs 2"],
  ["new Proxy(new Map([[0, n]]), {})", ".get(0): 1 vs 2"],
  ["new Money(new Money([n]))", ".#cents.#cents[0]: 1 vs 2"],
  ["new Money(n === 1 ? 0 : -0)", "0 vs -0"],
  ["new Failure(n)", "[Failure (Error): no] { #code: 1 }"],
  ["new Stamped(n)", ".#timestamp: 1 vs 2"],
  ["new Tagged().tag(n)", ".#tag: 1 vs 2"],
  ["new Secret(n)", ".#secrets: 1 vs 2"],
  ["new Aliased(n)", ".#secrets: 1 vs 2"],
  ["keep(new Helped(), n)", ".#secrets: 1 vs 2"],
  ["n === 1 ? new Flagged().flag() : new Flagged()", ".#flags: true vs (missing)"],
  ["new Static(n)", ".#all: 1 vs 2"],
  ["new Named(n)", ".#secrets.n: 1 vs 2"],
  ["keep(new Far(), n)", ".#secrets: 1 vs 2"],
  ["new Banked(n)", ".#table: 1 vs 2"],
  ["new Twice(n)", ".#table: 1 vs 2"],
  ["new Commented(n)", ".#secrets: 1 vs 2"],
  ["new Indirect(n)", ".#secrets: 1 vs 2"],
  ["new Bound(n)", ".#put: 1 vs 2"],
  ["new Paid(n)", "(missing) vs false"],
  ["new Inner(n)", ".#secrets: 1 vs 2"],
  ["new Lazy(n)", ".#secrets: 1 vs 2"],
  ["new Old(n)", ".#secrets: 1 vs 2"],
  ["keep(new Shadowed(n), {}.x ?? Math.random())", ".n: 1 vs 2"],
  ["[new Nothing(), new Frozen(n), n]", "[2]: 1 vs 2"],
  ...[0, 1, 2, 3, 4, 5].map((index) => [`new TAGGED[${index}](n)`, ".#n: 1 vs 2"]),
  [
    "many((index) => ({ price: new Money([index < 599 ? 0 : n]) }))",
    "[599].price.#cents[0]: 1 vs 2",
  ],
  ["many((index) => new Shadow(index < 599 ? 0 : n))", "[599].#cents: 1 vs 2"],
  ["new Set(many((id) => deep(id || -n)).sort(() => Math.random() - 0.5))", "true vs false"],
  ["new Map(many((id) => [deep(id), id ? 0 : n]).sort(() => Math.random() - 0.5))", ": 1 vs 2"],
  ["new Map([[deep(n), false]])", "the other side has one like it"],
  ["n === 1 ? { a: false } : {}", "path: .a: false vs (missing)\n#    diff:"],
  ["new Quiet(n)", ".n: 1 vs 2"],
  ["[new Nil(), new Bus(n)]", "[1].n: 1 vs 2"],
  ['html("<p>" + n + "</p>")', "left: <p>1</p>\n#   right: <p>2</p>"],
  ['new JSDOM("<p>" + n).window.document', "#   +       <p>2</p>"],
  ['html("<ul><li>a<li id=" + n + ">b</ul>")', '#   -   <li id="1">b</li>'],
  ['html("<p>" + "x".repeat(2000) + n + "</p>")', 'x1</p>"'],
  ['html("<template><!--" + n + "--></template>")', "<!--2-->"],
  ['Object.assign(html("<input>"), { value: n })', '.value="2"'],
  ['Object.assign(html("<p>"), { extra: n })', ".extra: 1 vs 2"],
  ['(html("<p>").attachShadow({ mode: "open" }).appendChild(html("a" + n))).parentNode.host', "a2"],
  ['html("<p style=top:" + n + "px>").style', "top: 2px"],
  ['html("<p><b>" + n).childNodes', "<b>1</b> vs <b>2</b>"],
  ['new window.MouseEvent("click", { clientX: n })', ".clientX: 1 vs 2"],
  ["new Set([{ day: new Temporal.PlainDate(2020, 1, n) }])", 'Temporal.PlainDate "2020-01-02"'],
  ['new Map([[{ id: 1 }, new URL("x:" + n)]])', '.get({ id: 1 }): URL "x:1" vs URL "x:2"'],
  ["new Map([[new Money(n), 0]])", ".get(Money { #cents: 1 }): 0 vs (missing)"],
  [
    "new Set(Array.from({ length: 9999 }, (_, id) => [{ id: id || -n }]).sort(() => Math.random() - 0.5))",
    "{ id: -1 }",
  ],
  ["new Lying([[0, n]])", ".get(0): 1 vs 2"],
  ["new Set([{}, {}, n === 1 ? {} : []])", ".has({}): true vs false"],
  ["new Set([{ a: { b: { c: { d: { e: n } } } } }])", "but for .a.b.c.d.e: 1 vs 2"],
  ['new util.MIMEType("text/html;a=" + n)', 'MIMEType "text/html;a=2"'],
  ['new CustomEvent("a", { detail: n })', ".detail: 1 vs 2"],
  ['new DOMException("a" + n)', '.message: "a1" vs "a2"'],
  ['crypto.createSecretKey("a" + n)', "path: .key"],
  ['new Error("a", { cause: new Money(n) })', ".cause.#cents: 1 vs 2"],
  ['new Error("a", n === 1 ? { cause: undefined } : {})', ".cause: undefined vs (missing)"],
  ['new AggregateError([new URL("x:" + n)])', ".errors[0]"],
  ["Object(BigInt(n))", "[BigInt: 2n]"],
  ["Object.assign(/a/g, { lastIndex: n })", ".lastIndex: 1 vs 2"],
  ["Object.assign(new Date(0), { n })", ".n: 1 vs 2"],
  ["Float64Array.of(0, n)", "[1]: 1 vs 2"],
  ["Object.assign(Buffer.alloc(999), { price: new Money(n) })", ".price.#cents: 1 vs 2"],
  ["Object.assign(Array(999).fill(0), { [Symbol.for('s')]: n })", "[Symbol(s)]: 1 vs 2"],
  ["Object.assign([], { 4e9: n })", "[4000000000]: 1 vs 2"],
  ["Object.assign([], { 17e11: n })", "1700000000000"],
  ["Object.assign([0], { name: n, 4294967295: 0 })", ".name: 1 vs 2"],
  ["new Rounded(n)", "Rounded"],
  ["n === 1 ? [undefined] : Array(1)", "[0]: undefined vs (missing)"],
  ["{ a: { b: { c: { d: { e: n } } } } }", "with .a.b.c.d.e = 2"],
  ["nest(n, (inner) => ({ inner }))", ".inner: 1 vs 2"],
  ["nest(n, (inner) => new Map([[0, [inner]]]))", "[0]: 1 vs 2"],
  ["nest(n, (inner) => new Set([inner]))", "true vs false"],
  ["shared(n)", "[0]: 1 vs 2"],
  ["mesh(n)", "[1]: 1 vs 2"],
  ["((a) => ((a.next = n === 1 ? a : { next: a }), a))({})", "the cycles differ"],
];

/** Two of these are never equal, however alike, and a failure says why. */
const BY_IDENTITY = [
  ["new Listed(n)", "out of sight; compare what it holds instead, such as .amount"],
  ["{ get: () => n }", "a function is equal only to itself"],
  ["(function endless() { return { get next() { return endless(); } }; })()", "nested more than"],
  ['Symbol("s")', "a symbol is equal only to itself"],
  ['{ [Symbol("s")]: 0 }', "two symbols with one description"],
  ["new (class Same {})()", "Same vs another Same"],
  ["[n].values()", "such as [...it]"],
  ["new Headers().keys()", "such as [...it]"],
  ["new WeakRef(Math)", "such as deref()"],
  ["new Set([new Blob([])])", "such as await text()"],
  ["new WebAssembly.Memory({ initial: 1 })", "out of sight"],
  ['crypto.createHash("md5").update("a" + n)', "out of sight"],
];

const ALL = [...BY_CONTENT, ...BY_IDENTITY];
let blocks = [];

TEST("one program compares them all", () => {
  const run = runProgram(
    PRELUDE,
    ...ALL.map(
      ([code], index) => `{ const make = (n) => (${code}), one = make(1);
        TEST("", () => check_eq([one], [${index < BY_CONTENT.length ? "make(1)" : "one"}]));
        TEST("", () => check_eq(one, make(2))); }`,
    ),
  );
  blocks = outputsOf(run.stdout);
  check_eq(blocks.at(-1), `1..${2 * ALL.length}\n`);
});

for (const [index, [code, message]] of ALL.entries()) {
  TEST(code, () => {
    const [same, other] = blocks.slice(2 * index);
    check_eq(same, `ok ${2 * index + 1}\n`);
    check_match(other, /^not ok/m);
    check_match(other, message);
    check(!/left: (.*)\n# +right: \1\n/.test(other));
    check_int(other.length, "<", 8000);
  });
}

const MONEY = `class Money { currency = "EUR"; #cents; constructor(n) { this.#cents = n; } #half() { return this.#cents / 2; } half() { return this.#half(); } }
TEST("same", () => check_eq(new Money(1), new Money(1)));
TEST("other", () => check_eq(new Money(1), new Money(2)));`;
const SEEN = ["ok 1 - same", "not ok 2 - other", "1..2"];

const COMPILERS = Object.entries({
  esbuild: () => transformSync(MONEY, { target: "es2020" }).code,
  "esbuild, minified": () =>
    transformSync(MONEY, { target: "es2020", minify: true, format: "iife" }).code,
  swc: () => swc(MONEY, { jsc: { target: "es2020" } }).code,
  "swc, for ES5": () => swc(MONEY, { jsc: { target: "es5" } }).code,
  "swc, as properties": () => swc(MONEY, { jsc: { target: "es2020", loose: true } }).code,
  tsc: () => {
    const { node, read } = project({ "money.ts": MONEY });
    const tsc = path.join(ROOT, "node_modules/typescript/bin/tsc");
    node([tsc, "--noCheck", "--target", "es2020", "money.ts"]);
    return read("money.js");
  },
});

TEST("one program has the class from each compiler, in a module of its own", () => {
  const user = project({ "t.mjs": COMPILERS.map((_, at) => `import "./${at}.mjs";`).join("") });
  for (const [at, [, compile]] of COMPILERS.entries()) {
    const code = compile();
    check(!code.includes("this.#"));
    user.write({ [`${at}.mjs`]: program(code) });
  }
  blocks = outputsOf(user.node(["t.mjs"]).stdout);
  check_eq(blocks.at(-1), `1..${2 * COMPILERS.length}\n`);
});

for (const [index, [compiler]] of COMPILERS.entries()) {
  TEST(`private fields are seen after ${compiler}`, () => {
    const [same, other] = blocks.slice(2 * index);
    check_eq(verdicts(same + other), [
      `ok ${2 * index + 1} - same`,
      `not ok ${2 * index + 2} - other`,
    ]);
    check_match(other, /path: .*: 1 vs 2/);
  });
}

TEST("private fields and tables are compared in a user's bundle", () => {
  const { at, node } = project({
    "t.mjs": program(
      "const table = new WeakMap(); class Base { constructor() { table.set(this, 0); } }",
      MONEY.replace("Money {", "Money extends Base {").replace("{ this.#", "{ super(); this.#"),
    ),
  });
  buildSync({
    entryPoints: [at("t.mjs")],
    outfile: at("out/t.mjs"),
    bundle: true,
    format: "esm",
    platform: "node",
  });
  check_eq(verdicts(node(["out/t.mjs"]).stdout), SEEN);
});

TEST("a table is found through an imported helper, in either kind of module", () => {
  const test = program(
    'import { Internal } from "./internal"; import * as all from "./internal";',
    "class A { id = 0; constructor(n: number) { Internal(this).n = n; } }",
    "class B { id = 0; constructor(n: number) { all.Internal(this as object).n = n; } }",
    'TEST("same", () => check_eq([new A(1), new B(1)], [new A(1), new B(1)]));',
    'TEST("A", () => check_eq(new A(1), new A(2))); TEST("B", () => check_eq(new B(1), new B(2)));',
  );
  const helper =
    "const table = new WeakMap(); export const Internal = (self) => table.get(self) ?? table.set(self, {}).get(self);";
  for (const type of ["module", "commonjs"]) {
    const user = project({ "package.json": { type }, "t.ts": test, "internal.ts": helper });
    const { stdout } = user.tapcheck(["--raw", "t.ts"]);
    check_eq(verdicts(stdout), ["ok 1 - same", "not ok 2 - A", "not ok 3 - B", "1..3"]);
    check_eq(stdout.match(/path: .#table.n: 1 vs 2/g).length, 2);
  }
});

TEST(
  "a table is found by a computed key, by new.target, and through an object or a constructor",
  () => {
    const ways = [
      "tables[this.id].set(this, n)",
      "new.target.table.set(this, n)",
      "keep({ owner: this, n })",
      "new Keeper(this, n)",
    ];
    const { stdout } = runProgram(
      "const tables = [new WeakMap()], table = new WeakMap(), keep = ({ owner, n }) => table.set(owner, n);",
      "class Keeper { constructor(owner, n) { table.set(owner, n); } }",
      ...ways.map(
        (way) => `{ class A { static table = new WeakMap(); id = 0; constructor(n) { ${way}; } }
        for (const n of [1, 2]) TEST("a", () => check_eq(new A(1), new A(n))); }`,
      ),
    );
    check_eq(
      stdout.match(/^(not )?ok/gm),
      ways.flatMap(() => ["ok", "not ok"]),
    );
  },
);

TEST("values are compared where util.types has no isExternal, as on Deno", () => {
  const { stdout } = runProgram(
    'import util from "node:util"; delete util.types.isExternal;',
    'TEST("same", () => check_eq([/a/, Buffer.of(1)], [/a/, Buffer.of(1)]));',
    'TEST("other", () => check_eq(/a/, /b/));',
  );
  check_eq(verdicts(stdout), SEEN);
});

TEST("with no inspector, private fields fail and say so, and other classes do not need it", () => {
  const { node } = project({
    "t.mjs": program(
      MONEY,
      'import { EventEmitter } from "node:events";',
      'class Plain extends EventEmitter { static #made = 0; colour = "#fff"; #paint() {} }',
      "const make = () => [new TypeError(), Buffer.of(1), new URL('x:'), new Headers(), new Date(0)];",
      'TEST("plain", () => { const before = sessions; check_eq(make(), make()); check_eq(sessions, before); check_eq(new Plain(), new Plain()); });',
    ),
    "none.cjs":
      'globalThis.sessions = 0; require("inspector").Session = function () { sessions++; throw new Error("not built in"); };',
  });
  const { stdout } = node(["-r", "./none.cjs", "t.mjs"]);
  check_eq(verdicts(stdout), ["not ok 1 - same", "not ok 2 - other", "ok 3 - plain", "1..3"]);
  check_match(stdout, "its private fields cannot be read here, as that needs node:inspector");
});

TEST("where the inspector shows no scopes, a class that may use a table fails and says so", () => {
  const { stdout } = runProgram(
    'import { Session } from "node:inspector"; const { post } = Session.prototype;',
    "Session.prototype.post = function (method, parameters, done) { post.call(this, method, parameters, (error, reply) => done(error, { ...reply, internalProperties: [] })); };",
    "const table = new WeakMap(); class Money { id = 0; constructor(n) { table.set(this, n); } }",
    'TEST("other", () => check_eq(new Money(1), new Money(2)));',
  );
  check_match(stdout, /needs node:inspector.*\nnot ok 1/);
});

test_done();
