// Watch mode.
import { spawn } from "node:child_process";
import fs from "node:fs";
import {
  check_eq,
  check_int,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
  test_timeout,
  test_when_finished,
} from "tapcheck";
import { BIN, FAILING, PASSING, program, project, until } from "../../lib/project.ts";

test_timeout(120_000);

const WATCH = [BIN, "--watch", "--reporter=json"];

/** Gives a function that makes a change, and tells the next run's files, by their letters, and verdict. */
function follow(running) {
  let runs = 0;
  return async (change) => {
    change();
    runs++;
    await until(() => running.stderr.split("watching").length > runs);
    const [first, last] = ["run-start", "run-end"].map((type) =>
      JSON.parse(running.stdout.match(RegExp(`{"type":"${type}".*`, "g"))?.[runs - 1] ?? "{}"),
    );
    return [first.files?.map((file) => file.at(-4)).join(""), last.ok];
  };
}

const checking = (line) => program(line, 'TEST("uses", () => check(value));');

await TEST("--watch reruns just what a change affects", async () => {
  const user = program(
    'import { value } from "../src/shared.ts";',
    'TEST("uses", () => check(value));',
  );
  const { start, write, at } = project({
    "src/shared.ts": 'export { value } from "./deep";',
    "src/deep.ts": "export const value = 1;",
    "t/t-a.ts": user,
    "t/t-b.ts": user,
    "t/t-c.ts": PASSING,
  });
  const running = start(WATCH);
  const next = follow(running);
  check_eq(await next(() => {}), ["abc", true]);
  check_eq(
    await next(() => {
      write({ "README.md": "", "src/deep.tmp": "export const value = 0;" });
      fs.renameSync(at("src/deep.tmp"), at("src/deep.ts"));
    }),
    ["ab", false],
  );
  check_eq(
    await next(() => {
      fs.rmSync(at("t/t-b.ts"));
      write({ "t/new/t-d.ts": PASSING });
    }),
    ["d", true],
  );
  check_eq(await next(() => write({ "src/shared.ts": "export {" })), ["a", false]);
  check_eq(await next(() => write({ "src/shared.ts": 'export { value } from "./later";' })), [
    "a",
    false,
  ]);
  check_eq(await next(() => write({ "src/later.ts": "export const value = 1;" })), ["a", true]);
  check_eq(await next(() => write({ "tsconfig.json": {} })), ["dac", true]);
  running.child.kill("SIGINT");
  if (test_have_prereq("POSIX")) check_int((await running.ended).status, "==", 130);
});

await TEST("--watch outlives the last test file", async () => {
  const { start, write, at } = project({ "t/t-a.ts": PASSING });
  const running = start([BIN, "--watch"]);
  await until(() => running.stderr.includes("watching"));
  fs.rmSync(at("t"), { recursive: true });
  await until(() => running.stderr.includes("no test files"));
  write({ "t/t-b.ts": FAILING });
  await until(() => running.stdout.includes("not ok 1 - t/t-b.ts"));
});

await TEST("--watch follows a sibling package that is cleaned and built again", async () => {
  const { start, write, at } = project({
    "app/package.json": { type: "module" },
    "app/t/t-a.ts": checking('import { value } from "lib";'),
    "app/t/t-b.ts": PASSING,
    "lib/package.json": { name: "lib", type: "module", exports: "./dist/esm/index.js" },
  });
  fs.symlinkSync(at("lib"), at("node_modules/lib"), "junction");
  // The new file appears whole, so that each step is one change.
  const build = (value) => () => {
    write({ "built/esm/index.js": `export const value = ${value};` });
    fs.renameSync(at("built"), at("lib/dist"));
  };
  write({ "app.cjs": `process.chdir("app"); require(${JSON.stringify(BIN)});` });
  const next = follow(start(["app.cjs", ...WATCH.slice(1)]));
  check_eq(await next(() => {}), ["ab", false]);
  check_eq(await next(build(1)), ["a", true]);
  check_eq(await next(() => fs.rmSync(at("lib/dist"), { recursive: true })), ["a", false]);
  check_eq(await next(build(1)), ["a", true]);
  const edit = () => write({ "lib/dist/esm/index.js": "export const value = 0;" });
  check_eq(await next(edit), ["a", false]);
  const exportOther = () =>
    write({
      "lib/other.js": "export const value = 1;",
      "lib/package.json": { name: "lib", type: "module", exports: "./other.js" },
    });
  check_eq(await next(exportOther), ["a", true]);
  check_eq(await next(() => write({ "lib/other.js": "export const value = 0;" })), ["a", false]);
});

await TEST("--watch follows extends, dot files, createRequire and assets", async () => {
  const { start, write } = project({
    "tsconfig.json": { extends: "./.config/base.json" },
    ".config/base.json": {},
    ".generated/deep/.value.ts": "export const value = 1;",
    "src/required.cjs": "exports.value = 1;",
    "src/a.css": "",
    "t/t-a.ts": checking(
      'import { value } from "../.generated/deep/.value.ts"; import "../src/a.css";',
    ),
    "t/t-b.ts": checking(
      'import { createRequire } from "node:module"; const { value } = createRequire(import.meta.url)("../src/required.cjs");',
    ),
  });
  const next = follow(start(WATCH));
  const writing = (name, content) => next(() => write({ [name]: content }));
  check_eq(await next(() => {}), ["ab", true]);
  check_eq(await writing(".config/base.json", { compilerOptions: {} }), ["ab", true]);
  check_eq(await writing("src/a.css", "a {}"), ["a", true]);
  check_eq(await writing(".generated/deep/.value.ts", "export const value = 0;"), ["a", false]);
  check_eq(await writing("src/required.cjs", "exports.value = 0;"), ["b", false]);
  // A new file may take the place of the one that an import meant.
  check_eq(await writing("src/required.cts", "export const value = 1;"), ["b", true]);
});

await TEST("--watch outlives settings that are broken for a while", async () => {
  const { start, write, at } = project({
    "tsconfig.json": { extends: "./base.json" },
    "base.json": {},
    "t/t-a.ts": PASSING,
  });
  const next = follow(start(WATCH));
  check_eq(await next(() => {}), ["a", true]);
  check_eq(await next(() => write({ "package.json": "{" })), ["a", false]);
  check_eq(await next(() => write({ "package.json": { type: "module" } })), ["a", true]);
  check_eq((await next(() => fs.rmSync(at("base.json"))))[0], "a");
  check_eq(await next(() => write({ "base.json": {} })), ["a", true]);
});

await TEST("a test that writes a script and imports it does not rerun itself", async () => {
  const { start, write } = project({
    "t/t-a.ts": checking(
      'import fs from "node:fs"; const name = "../made.mjs"; fs.writeFileSync(new URL(name, import.meta.url), "export const value = 1;"); const { value } = await import(name);',
    ),
  });
  const next = follow(start(WATCH));
  check_eq(await next(() => {}), ["a", true]);
  await new Promise((done) => setTimeout(done, 500));
  // An edit, on the other hand, may be to what it imports.
  check_eq(await next(() => write({ "t/t-b.ts": PASSING })), ["ab", true]);
});

await TEST("keys run all files, run the failed, update snapshots and quit", async () => {
  if (!test_have_prereq("PTY")) return test_skip("no terminal");
  const { root, has } = project({
    "t/t-a.ts": PASSING,
    "t/t-b.ts": program(
      'import { check_snapshot } from "tapcheck/snapshot";',
      'TEST("stored", () => check_snapshot(1));',
    ),
  });
  const env = { PATH: process.env.PATH, NODE: process.execPath, BIN };
  const command = 'exec "$NODE" "$BIN" --watch --reporter=json';
  const terminal = spawn("script", ["-qec", command, "/dev/null"], { cwd: root, env });
  test_when_finished(() => terminal.kill());
  const ended = new Promise((done) => terminal.on("close", done));
  const screen = { stdout: "", stderr: "" };
  terminal.stdout.on("data", (data) => (screen.stderr = screen.stdout += data));
  const next = follow(screen);
  const press = (key) => next(() => terminal.stdin.write(key));
  check_eq(await press(""), ["ab", false]);
  check_eq(await press("f"), ["b", false]);
  // Shift and the up arrow send a sequence that ends in "a", which is no command.
  check_eq(await press("\x1b[a\r"), ["b", false]);
  check_eq([await press("u"), has("t/t-b.ts.snap")], [["b", true], true]);
  check_eq(await press("a"), ["ab", true]);
  terminal.stdin.write("q");
  check_eq(await ended, 0);
});

test_done();
