// --isolate modules: fresh instances of the project's modules, in a process that is reused only if it is clean.
import { check, check_eq, check_int, check_match, TEST, test_done } from "tapcheck";
import { threadProject } from "../lib/in-thread.ts";
import { lines, program, project, verdicts } from "../lib/project.ts";

const FLAGS = ["--isolate=modules", "-j1", "-v"];
const PID = "TEST(`pid ${process.pid}`, () => check(1));";
const pidsOf = (run) => run.stdout.match(/(?<=pid )\d+/g);
const withoutPids = (run) => verdicts(run.stdout).filter((line) => !line.includes("pid"));

for (const type of ["module", "commonjs"]) {
  TEST(`each file has its own modules, and shares the installed packages: ${type}`, () => {
    const test = program(
      'import { bump, count, register } from "../state"; import data from "../data.json"; import { loads } from "pkg"; import { other } from "../other.cjs";',
      'TEST("fresh", () => { bump(); data.list.push(1); check_eq([count, data.list, other(), loads, register()], [1, [1], 1, 1, 1]) });',
      PID,
    );
    const run = threadProject({
      "package.json": { type },
      "state.ts":
        "export let count = 0; export const bump = () => count++; globalThis.registry ??= []; const key = `lib/calls`; export const register = () => registry.push(1) * (globalThis[key] ??= []).push(1);",
      "other.cts": "let calls = 0; export const other = () => ++calls;",
      "data.json": { list: [] },
      "node_modules/pkg/index.js":
        'const fs = require("fs"); fs.appendFileSync("loads", "x"); exports.loads = fs.readFileSync("loads").length;',
      "t/t-a.ts": test,
      "t/t-b.ts": test,
      "t/t-c.ts": test,
    }).tapcheck(FLAGS);
    check_eq([run.status, new Set(pidsOf(run)).size], [0, 1]);
  });

  TEST(`modules behave just as in a process of their own: ${type}`, () => {
    const test = program(
      'import { early, late, fail, meta } from "../a"; import { order } from "../order";',
      'import("../slow.mts").then(({ value }) => {',
      "  TEST(JSON.stringify([order, early, late, value, meta, import.meta.main, typeof require === 'function' && require.main === module]), () => check(1));",
      '  TEST("trace", () => fail());',
      "});",
    );
    const { tapcheck } = threadProject({
      "package.json": { type },
      "order.ts": "export const order: string[] = [];",
      "a.ts":
        'import { order } from "./order"; export { early } from "./b"; order.push("a"); export function hoisted() { return 1 } export let late = 0; late++;\nexport const meta = import.meta.url;\nexport function fail() { throw new Error(new Error().stack!.split("\\n")[1]) }',
      "b.ts":
        'import { order } from "./order"; import { hoisted } from "./a"; order.push("b"); export const early = hoisted();',
      "slow.mts": "export const value = await new Promise((done) => setTimeout(done, 1, 5));",
      "t/t-a.ts": test,
      "t/t-b.ts": test,
    });
    const { stdout } = tapcheck(FLAGS);
    check_match(
      stdout,
      /^ok 3 - t\/t-b.ts: \[\["b","a"\],1,1,5,"file:.*\/a.ts",.*\n.*a.ts:3:\d+\)\n# +at: a.ts:3/m,
    );
    check_eq(stdout.replace(/^.*--isolate process\n/m, ""), tapcheck(["-j1"]).stdout);
  });
}

/** Code, an expression that shows its effect, and its name. They run one after another. */
const LEFT_BEHIND = [
  ['require("pkg").leak()', "typeof leak", "the global leak"],
  ["globalThis.fetch = 1", "typeof fetch", "the global fetch"],
  ["performance.now = () => -1", "performance.now() > 0", "performance.now"],
  ["globalThis.performance = 1", "typeof performance", "a change to globalThis.performance"],
  ["delete globalThis.structuredClone", "typeof structuredClone", "the global structuredClone"],
  ["Array.prototype.odd = 1", "[].odd", "Array.prototype.odd"],
  ["Math.random = () => 2", "Math.random() < 1", "a change to Math.random"],
  ["Error.stackTraceLimit = 1", "Error.stackTraceLimit", "a change to Error.stackTraceLimit"],
  ["console.error = 1", "typeof console.error", "a change to console.error"],
  ["os.hostname = 1", "typeof os.hostname", "a change to os.hostname"],
  ["fs.promises.rm = 1", "typeof fs.promises.rm", "a change to fs.promises.rm"],
  ["http.Server.prototype.odd = 1", "http.Server.prototype.odd", "http.Server.prototype.odd"],
  [
    'process.on("warning", () => {})',
    'process.listenerCount("warning")',
    "a listener for the process's warning",
  ],
  ['process.on("exit", () => {})', "1", "a listener for the process's exit"],
  ['process.env.LEAK = "1"', "process.env.LEAK", "process.env.LEAK"],
  ["Object.preventExtensions(Math)", "Object.isExtensible(Math)", "a lock on Math"],
  ["Object.setPrototypeOf(JSON, { odd: 1 })", "JSON.odd", "a new prototype for JSON"],
  [
    'Object.defineProperty(Math, "abs", { enumerable: true })',
    "Object.keys(Math)",
    "a change to Math.abs",
  ],
  ["process.umask(0o222)", "process.umask()", "a change to process.umask"],
  ["process.setMaxListeners(3)", "process.getMaxListeners()", "process._maxListeners"],
  ['process.versions.electron = "1"', "process.versions.electron", "process.versions.electron"],
  ["process.stdin.isTTY = true", "process.stdin.isTTY", "process.stdin.isTTY"],
  ["Error.prepareStackTrace = () => 1", "typeof Error().stack", "Error.prepareStackTrace"],
  ["(async () => {}).constructor.prototype.odd = 1", "(async () => {}).odd", "prototype.odd"],
  ["http.globalAgent.options.odd = 1", "http.globalAgent.options.odd", "globalAgent.options.odd"],
  [
    "http.globalAgent = new http.Agent({ maxSockets: 1 })",
    "http.globalAgent.maxSockets",
    "http.globalAgent",
  ],
  ["util.inspect.defaultOptions.depth = 0", "util.inspect([[]])", "inspect.defaultOptions.depth"],
  [
    "stream.setDefaultHighWaterMark(true, 1)",
    "stream.getDefaultHighWaterMark(true)",
    "HighWaterMark",
  ],
  ['channels.subscribe("odd", () => {})', 'channels.hasSubscribers("odd")', "by subscribe"],
  ["Module._load = Module._load.bind(Module)", "Module._load.name", "a change to module._load"],
  [
    'require("pkg").real = 0',
    'require("pkg").real',
    "a change to node_modules/pkg/index.js's exports.real",
  ],
  [
    'require.cache[require.resolve("pkg")] = { exports: {}, loaded: true }',
    'require("pkg").real',
    "a stand-in for node_modules/pkg/index.js in require.cache",
  ],
  ["setInterval(() => {}, 1000).unref()", "1", "an open Timeout"],
  [
    'await new Promise((done) => http.createServer().listen(0, "127.0.0.1", done).unref())',
    "1",
    "an open TCPSERVERWRAP",
  ],
];
const HEAD = [
  ...["fs", "os", "http", "util", "stream"].map((name) => `import ${name} from "node:${name}";`),
  'import channels from "node:diagnostics_channel"; import Module from "node:module";',
  "const require = Module.createRequire(import.meta.url);",
].join(" ");
const PACKAGE = {
  "node_modules/pkg/index.js": "exports.real = 1; exports.leak = () => { globalThis.leak = 1; };",
};
const nameOf = (index) => `t/t-${String(index).padStart(2, "0")}.ts`;

TEST("each thing that a file can leave behind costs the process, and is named", () => {
  const source = (name) => JSON.stringify(import.meta.resolve(`../../src/loader/shared/${name}`));
  const driver = lines(
    `import { undoFile } from ${source("owners.ts")};`,
    `import { observePackages } from ${source("packages.ts")};`,
    `import { findTraces, watchProcess } from ${source("traces.ts")};`,
    HEAD,
    "observePackages({ imports: {} }); watchProcess();",
    'for (const name of ["fs", "os", "http", "util", "diagnostics_channel"]) require(name);',
    "function end() { console.log(String(undoFile(() => false).left)); for (const trace of findTraces()) trace.accept(); }",
    "end();",
    ...LEFT_BEHIND.map(([code]) => `${code}; end();`),
  );
  const { stdout } = project({ ...PACKAGE, "driver.mjs": driver }).tapcheck(
    ["--raw", "driver.mjs"],
    { stdio: ["ignore", "pipe", "inherit"] },
  );
  const [clean, ...named] = stdout.split("\n");
  check_eq(clean, "undefined");
  for (const [index, [, , name]] of LEFT_BEHIND.entries()) check_match(named[index], name);
});

TEST("whatever a file leaves behind does not reach the next file", () => {
  const probes = `TEST(JSON.stringify([${LEFT_BEHIND.map(([, probe]) => probe)}]), () => check(1));`;
  const run = threadProject({
    ...PACKAGE,
    "t/t-a.ts": program(HEAD, probes, PID, ...LEFT_BEHIND.map(([code]) => `${code};`)),
    "t/t-b.ts": program(HEAD, probes, PID),
  }).tapcheck(FLAGS);
  const [before, after] = withoutPids(run).map((line) => line.replace(/.*?: /, ""));
  check_eq([run.status, after, new Set(pidsOf(run)).size], [0, before, 2]);
  const [, named, more] = /left behind (.*), and (\d+) more/.exec(run.stdout);
  check_int(named.split(", ").length + Number(more), ">=", LEFT_BEHIND.length);
});

TEST("a process stays spoiled when its event loop runs dry a second time", () => {
  const run = threadProject({
    "t/t-a.ts": program(
      PID,
      'Math.leak = 1; process.once("beforeExit", () => setTimeout(() => {}, 1));',
    ),
    "t/t-b.ts": program(PID, 'TEST("clean", () => check_eq(typeof Math.leak, "undefined"));'),
  }).tapcheck(FLAGS);
  check_eq([run.status, new Set(pidsOf(run)).size], [0, 2]);
});

TEST("ordinary use of Node, of mocks and of failures leaves nothing behind", () => {
  const uses = [
    'await TEST("a", async () => { await sleep(1); check(await fs.promises.readdir(test_tmpdir())); fs.opendirSync(".").closeSync() });',
    'TEST("a", () => { stub(fs, "rmSync"); stub_value(process.env, "X", "1"); fake_clock().tick(5); check(crypto.randomUUID() && new Headers()) });',
    'TEST("a", () => { console.log("text"); console.error("text"); check_eq({ a: [1] }, { a: [2] }) });',
    'await TEST("a", async () => { const server = http.createServer(); await new Promise((done) => server.listen(0, "127.0.0.1", done)); check(await new Promise((done) => server.close(() => done(1)))) });',
    'await TEST("a", async () => { const server = http.createServer((_, response) => response.end()); await new Promise((done) => server.listen(0, "127.0.0.1", done)); const address = `http://127.0.0.1:${server.address().port}`; check(await (await fetch(address)).text() === ""); await new Promise((done) => http.get(address, (response) => response.resume().on("end", done))); server.close() });',
    'await TEST("a", async () => { const file = `${test_tmpdir()}/late.ts`; fs.writeFileSync(file, "export const one: number = 1;"); check((await import(file)).one) });',
    'TEST("a", () => { process.chdir(".."); check(execFileSync(process.execPath, ["-p", "1"])) }); test_done();',
    'if (TEST_RUN("a")) { stub(Math, "random"); check(fs.existsSync("t")) }',
  ];
  const head = `${HEAD} import { execFileSync } from "node:child_process"; import { stub, stub_value, fake_clock } from "tapcheck/mock";`;
  const run = threadProject(
    Object.fromEntries(uses.map((code, index) => [nameOf(index), program(head, PID, code)])),
  ).tapcheck(FLAGS);
  check_eq(run.stdout.match(/left behind .*/g), null);
  check_eq([new Set(pidsOf(run)).size, run.stdout.match(/^not ok/gm).length], [1, 1]);
});

TEST(
  "marks, an empty global and a patch that stayed in a named import are cleared for the next file",
  () => {
    const test = program(
      `${HEAD} import { homedir } from "node:os";`,
      'TEST("as new", () => check_eq([homedir === os.homedir, performance.getEntriesByName("m"), Object.keys(globalThis).includes("flag")], [true, [], false]));',
      'globalThis.flag = undefined; performance.mark("m"); const real = os.homedir; os.homedir = () => ""; Module.syncBuiltinESMExports(); os.homedir = real;',
      PID,
    );
    const run = threadProject({ "t/t-a.ts": test, "t/t-b.ts": test }).tapcheck(FLAGS);
    check_eq([run.status, new Set(pidsOf(run)).size], [0, 1]);
  },
);

TEST("what set-up does to hidden state and to a package is undone too", () => {
  const test = program(
    HEAD,
    'TEST("once", () => check_eq([process.getMaxListeners(), stream.getDefaultHighWaterMark(true), require("pkg").real], [11, 17, 2]));',
    PID,
  );
  const run = threadProject({
    ...PACKAGE,
    "set-up.ts": `${HEAD} process.setMaxListeners(process.getMaxListeners() + 1); require("pkg").real++;
      stream.setDefaultHighWaterMark(true, stream.getDefaultHighWaterMark(true) + 1);`,
    "t/t-a.ts": test,
    "t/t-b.ts": test,
    "t/t-c.ts": test,
  }).tapcheck([...FLAGS, "--import=./set-up.ts"]);
  check_eq([run.status, new Set(pidsOf(run)).size], [0, 1]);
});

TEST("set-up runs afresh for each file, and what it does is no dirt", () => {
  const test = program(
    'TEST("as new", () => check_eq([store.push(1), String(Math.max).split("wrapped").length, Math.max(1), polyfill, process.listenerCount("warning")], [1, 2, "wrapped 1", "once", warnings + 1]));',
    PID,
  );
  const run = threadProject({
    "set-up.ts": [
      'import "pkg"; const { max } = Math; Math.max = (n) => "wrapped " + max(n);',
      "globalThis.store ??= []; process.env.MODE = polyfill; setInterval(() => {}, 1000).unref();",
      'globalThis.warnings = process.listenerCount("warning"); process.on("warning", () => {});',
      'process.on("exit", () => console.error("set-up sees the end"));',
    ].join("\n"),
    "node_modules/pkg/package.json": { type: "module", main: "index.js" },
    "node_modules/pkg/index.js": 'globalThis.polyfill = "once";',
    "t/t-a.ts": test,
    "t/t-b.ts": test,
    "t/t-c.ts": test,
  }).tapcheck([...FLAGS, "--import=./set-up.ts"]);
  check_eq([run.status, new Set(pidsOf(run)).size], [0, 1]);
  check_int(run.stdout.split("set-up sees the end").length - 1, "==", 3);
});

TEST("a package that imports the project's module gets the new instance too", () => {
  const test = program(
    'import { Thing } from "../thing"; import { make } from "pkg";',
    'TEST("same class", () => check(make() instanceof Thing));',
  );
  const run = threadProject({
    "thing.ts": "export class Thing {}",
    "node_modules/pkg/package.json": { type: "module", main: "index.js" },
    "node_modules/pkg/index.js":
      'import { Thing } from "../../thing.ts"; export const make = () => new Thing();',
    "t/t-a.ts": test,
    "t/t-b.ts": test,
  }).tapcheck(FLAGS);
  check_eq(run.status, 0);
});

TEST("a module that an earlier file has rewritten is not served stale", () => {
  const run = threadProject({
    "value.ts": "export const value = 1;",
    "t/t-a.ts": program(
      'import fs from "node:fs"; import { value } from "../value";',
      'TEST("a", () => check_eq(value, 1)); fs.writeFileSync("value.ts", "export const value = 2;");',
    ),
    "t/t-b.ts": program(
      'import { value } from "../value";',
      'TEST("b", () => check_eq(value, 2));',
    ),
  }).tapcheck(FLAGS);
  check(run.status === 0);
});

TEST("a process that keeps growing is replaced", () => {
  const test = program('import { keep } from "pkg"; keep(Buffer.alloc(100 * 2 ** 20));', PID);
  const run = threadProject({
    "node_modules/pkg/index.js": "const kept = []; exports.keep = (value) => kept.push(value);",
    ...Object.fromEntries([0, 1, 2, 3].map((index) => [nameOf(index), test])),
  }).tapcheck(FLAGS);
  check_match(run.stdout, "left behind a full heap");
  check_eq([run.status, new Set(pidsOf(run)).size], [0, 2]);
});

test_done();
