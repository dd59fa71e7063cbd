// Patches in any order, on any kind of property.
import childProcess from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import fc from "fast-check";
import { check, check_eq, check_match, check_throws, TEST, test_done } from "tapcheck";
import { spy, spy_on, stub, stub_getter, stub_setter, stub_value } from "tapcheck/mock";
import { program, project, runProgram, verdicts } from "../lib/project.ts";
import { check_property, SEED } from "../lib/property.ts";

const real = () => "real";
const lazy = {
  get f() {
    Object.defineProperty(this, "f", { value: real, writable: true, configurable: true });
    return real;
  },
};
const OWNERS = {
  plain: () => ({ f: real }),
  hidden: () => Object.defineProperty({}, "f", { value: real, configurable: true }),
  inherited: () => Object.create({ f: real }),
  getter: () => Object.defineProperty({}, "f", { get: () => real, configurable: true }),
  "inherited getter": () => Object.create(Object.defineProperty({}, "f", { get: () => real })),
  "lazy getter": () => Object.defineProperties({}, Object.getOwnPropertyDescriptors(lazy)),
  proxy: () => new Proxy({ f: real }, {}),
};
const PATCHES = {
  stub: (owner, fake) => stub(owner, "f", fake),
  stub_value: (owner, fake) => stub_value(owner, "f", fake),
  stub_getter: (owner, fake) => stub_getter(owner, "f", () => fake),
  stub_setter: (owner) => stub_setter(owner, "f"),
  spy_on: (owner) => spy_on(owner, "f"),
};
const script = [
  fc.constantFrom(...Object.keys(OWNERS)),
  // A number restores the patch with that index, perhaps for a second time.
  fc.array(fc.oneof(fc.constantFrom(...Object.keys(PATCHES)), fc.nat(9)), { maxLength: 14 }),
];

/** Plays the steps, and gives what each call returned and who recorded it, as seen and as expected. */
function play(owner, steps) {
  const patches = [];
  const seen = [];
  const expected = [];
  for (const step of steps) {
    if (typeof step === "string") {
      const id = patches.length;
      patches.push({ id, step, live: true, made: PATCHES[step](owner, () => id) });
    } else if (patches.length > 0) {
      patches[step % patches.length].live = false;
      patches[step % patches.length].made.restore();
    }
    const live = patches.filter((patch) => patch.live);
    // To read a bare lazy getter would change it.
    if (live.length === 0) continue;
    const decisive = live.findLast(({ step }) => step !== "spy_on" && step !== "stub_setter");
    const spies = patches.filter(({ step }) => step === "spy_on");
    for (const { made } of spies) made.reset();
    seen.push([owner.f(), spies.map(({ made }) => made.callCount)]);
    expected.push([
      decisive?.id ?? "real",
      spies.map((one) => Number(one.live && one.id > (decisive?.id ?? -1))),
    ]);
  }
  return [seen, expected];
}

TEST("after any patches and restores, the newest live patch is in force", () =>
  check_property(400, script, (kind, steps) => play(OWNERS[kind](), steps)),
);

const played = [];
TEST("many objects are left with patches on them", () => {
  for (const [kind, steps] of fc.sample(fc.tuple(...script), { seed: SEED, numRuns: 400 })) {
    const owner = OWNERS[kind]();
    played.push({ owner, before: Object.getOwnPropertyDescriptors(owner) });
    play(owner, steps);
  }
  check(played.filter(({ owner, before }) => before.f?.value && owner.f !== real).length > 20);
});

TEST("and after that test, every descriptor is as it was", () =>
  check_eq(
    played.map(({ owner }) => Object.getOwnPropertyDescriptors(owner)),
    played.map(({ before }) => before),
  ),
);

TEST("variables are restored in any order", () => {
  const first = stub_value(process.env, "ONLY_HERE", "a");
  const second = stub_value(process.env, "ONLY_HERE", "b");
  first.restore();
  check_eq(process.env.ONLY_HERE, "b");
  second.restore();
  check(!("ONLY_HERE" in process.env));
});

TEST("a spy on a prototype's getter calls each instance's own method", () => {
  class Mailer {
    #name;
    constructor(name) {
      this.#name = name;
    }
    get send() {
      const name = this.#name;
      return () => name;
    }
  }
  const send = spy_on(Mailer.prototype, "send");
  check_eq([new Mailer("a").send(), new Mailer("b").send(), send.callCount], ["a", "b", 2]);
});

TEST("a sealed object's method, and one that only a proxy knows", () => {
  const sealed = Object.seal({ f: real });
  const client = new Proxy({}, { has: () => true, get: (target, key) => target[key] ?? real });
  stub(sealed, "f", () => "fake");
  const watched = spy_on(client, "f");
  check_eq([sealed.f(), client.f(), watched.callCount], ["fake", "real", 1]);
  check_throws(() => stub(Object.freeze({ f: real }), "f"), "read-only");
  const deaf = new Proxy(Object.create({ f: real }), { defineProperty: () => true });
  check_throws(() => stub(deaf, "f"), "patch its prototype");
  check_throws(() => spy_on({ f: 1 }, "f"), "not a function");
});

TEST("classes", () => {
  class Real {
    static kind = "static";
    who() {
      return "real";
    }
  }
  class Fake {
    who() {
      return "fake";
    }
  }
  const module = { Real };
  const watched = spy_on(module, "Real");
  check_eq([new module.Real(), module.Real.kind, watched.callCount], [new Real(), "static", 1]);
  check(new Real() instanceof module.Real);
  stub(module, "Real", Fake);
  check_eq([new module.Real().who(), new (spy(Fake))().who()], ["fake", "fake"]);
});

TEST("each result is in the place of its call", () => {
  const owner = { depth: (count) => (count > 0 ? owner.depth(count - 1) + 1 : 0) };
  const { calls, results } = spy_on(owner, "depth");
  owner.depth(2);
  check_eq(calls, [[2], [1], [0]]);
  check_eq(
    results,
    [2, 1, 0].map((value) => ["ok", value]),
  );
});

await TEST("promisify goes through a spy, and never round a stub", async () => {
  const watched = spy_on(childProcess, "execFile");
  const { stdout } = await promisify(childProcess.execFile)(process.execPath, ["-p", "7"]);
  check_eq([stdout.trim(), watched.callCount], ["7", 1]);
  stub(childProcess, "execFile", (_, done) => done(null, "fake"));
  spy_on(childProcess, "execFile");
  check_eq(await promisify(childProcess.execFile)("no such program"), "fake");
  spy_on(fs, "realpathSync");
  check_eq(typeof fs.realpathSync.native, "function");
});

TEST("no spy hides an unhandled rejection, or makes one", () => {
  const run = runProgram(
    'import { spy, spy_on, stub } from "tapcheck/mock";',
    'const save = async () => { throw new Error("lost"); }; const db = { save };',
    'for (const make of [() => spy(save), () => spy_on(db, "save"), () => stub(db, "save", save)]) {',
    '  await TEST("dropped", async () => { make()(); await sleep(5); check(true); });',
    '  await TEST("handled", () => check_rejects(make()(), "lost"));',
    "}",
  );
  check_eq(
    verdicts(run.stdout).slice(0, -1),
    [1, 3, 5].flatMap((number) => [`not ok ${number} - dropped`, `ok ${number + 1} - handled`]),
  );
});

TEST("patches from both module formats stack together", () => {
  const source = program(
    'import { createRequire } from "node:module"; import { stub } from "tapcheck/mock";',
    'const other = createRequire(import.meta.url)("tapcheck/mock"); const o = { f: () => 0 };',
    'TEST("a", () => { const a = stub(o, "f", () => 1); other.stub(o, "f", () => 2); a.restore(); check_eq(o.f(), 2); });',
    'TEST("b", () => check_eq(o.f(), 0));',
  );
  check_eq(project({ "t.mjs": source }).node(["t.mjs"]).status, 0);
});

TEST("a patch that cannot be undone fails its test", () => {
  const run = runProgram(
    'import { stub } from "tapcheck/mock"; const o = Object.create({ f() {} });',
    'TEST("a", () => { stub(o, "f"); check(Object.freeze(o)); });',
  );
  check_match(run.stdout, /clean-up threw TypeError.*not ok 1 - a/s);
});

test_done();
