// A scratch project that has tapcheck installed, and ways to run things in it.
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import {
  check,
  check_eq,
  check_int,
  check_match,
  define_check,
  test_prereq,
  test_tmpdir,
  test_when_finished,
} from "tapcheck";

export const ROOT = path.join(import.meta.dirname, "..", "..");
export const BIN = path.join(ROOT, "bin", "tapcheck.cjs");
export const TSX = ["--import", import.meta.resolve("tsx")];

test_prereq("POSIX", () => process.platform !== "win32");
test_prereq("PTY", () => spawnSync("script", ["-qec", "true", "/dev/null"]).status === 0);
for (const tool of ["prove", "xmllint", "git"]) {
  test_prereq(tool.toUpperCase(), () => !spawnSync(tool, ["--version"]).error);
}

const NAMES =
  "TEST, TEST_RUN, TEST_TODO, TEST_LOCATION, check, check_int, check_uint, check_char, check_str, check_pointer_eq, " +
  "check_eq, check_near, check_match, check_throws, check_rejects, define_check, test_assert, test_plan, test_done, " +
  "test_skip, test_skip_all, test_bail, test_msg, test_when_finished, test_tmpdir, test_timeout, test_prereq, test_have_prereq";

/** A test file. The imports take line 1, so that the first of `lines` is line 2. */
export function program(...lines) {
  const sleep = "const sleep = (ms) => new Promise((done) => setTimeout(done, ms));";
  return `import { ${NAMES} } from "tapcheck"; ${sleep}\n${lines.join("\n")}\n`;
}

export const PASSING = program('TEST("passes", () => check(true));');
export const FAILING = program('TEST("fails", () => check_int(1, "==", 2));');

/** Lines, each with its line break. */
export function lines(...texts) {
  return texts.map((text) => `${text}\n`).join("");
}

/** The lines of a stream that are not comments. */
export function verdicts(tap) {
  return tap.split("\n").filter((line) => line !== "" && !line.startsWith("#"));
}

/** The events that `--reporter=json` has printed. */
export function eventsIn(stdout) {
  return stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** Waits until a condition holds, for at most ten seconds. */
export async function until(condition) {
  for (let tries = 0; tries < 500 && !condition(); tries++)
    await new Promise((done) => setTimeout(done, 20));
  return check(Boolean(condition()));
}

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // An orphan stays a zombie where nothing reaps it.
    return (
      process.platform !== "linux" || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"))
    );
  } catch {
    return false;
  }
}

export function environment(extra?) {
  const ours = /^(TAPCHECK_|HARNESS_|GITHUB_|FORCE_COLOR|NO_COLOR|NODE_EXTRA_CA_CERTS|npm_)/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !ours.test(name))),
    ...extra,
  };
}

export function project(files = {}, { installed = true } = {}) {
  const root = test_tmpdir();
  const at = (name) => path.join(root, name);
  const write = (more) => {
    for (const [name, content] of Object.entries(more)) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      const isData = typeof content === "object" && !Buffer.isBuffer(content);
      fs.writeFileSync(at(name), isData ? JSON.stringify(content) : content);
    }
  };
  const run = (command, args, { env, cwd = ".", ...options } = {}) =>
    spawnSync(command, args, {
      cwd: at(cwd),
      env: environment(env),
      encoding: "utf8",
      timeout: 120_000,
      killSignal: "SIGKILL",
      maxBuffer: 2 ** 28,
      ...options,
    });
  /** Starts Node, and gathers its output as it comes. */
  const start = (args, env) => {
    const child = spawn(process.execPath, args, { cwd: root, env: environment(env) });
    const state = { child, stdout: "", stderr: "", ended: undefined };
    child.stdout.on("data", (data) => (state.stdout += data));
    child.stderr.on("data", (data) => (state.stderr += data));
    state.ended = new Promise((done) =>
      child.on("close", (status, signal) => done({ ...state, status, signal })),
    );
    test_when_finished(async () => child.kill() && (await state.ended));
    return state;
  };
  write({ "package.json": { type: "module" }, ...files });
  if (installed) {
    fs.mkdirSync(at("node_modules"), { recursive: true });
    fs.symlinkSync(ROOT, at("node_modules/tapcheck"), "junction");
  }
  return {
    root,
    at,
    write,
    run,
    start,
    read: (name) => fs.readFileSync(at(name), "utf8"),
    has: (name) => fs.existsSync(at(name)),
    node: (args, options?) => run(process.execPath, args, options),
    tapcheck: (args = [], options?) => run(process.execPath, [BIN, ...args], options),
    prove: (args, options?) =>
      run("prove", ["--exec", `${process.execPath} ${BIN} --raw`, ...args], options),
  };
}

/** Runs a program made of these lines with plain Node, as t.mjs. */
export function runProgram(...source) {
  return project({ "t.mjs": program(...source) }).node(["t.mjs"]);
}

/** As a program's first import, this makes its timers and its clock run ten times as fast. */
export const FAST_TIME = `import ${JSON.stringify(new URL("fast-time.mjs", import.meta.url))};`;

/** Runs a program like `runProgram`, in a tenth of the time that it waits. */
export function runFast(...source) {
  return project({ "t.mjs": FAST_TIME + program(...source) }).node(["t.mjs"]);
}

/** The run has this status, and exactly these lines on standard output. */
export const check_transcript = define_check((run, status, ...expected) => {
  check_eq(run.stdout, lines(...expected));
  check_eq(run.status, status);
});

/** The run was refused with status 2 and this message, and printed no TAP. */
export const check_refused = define_check((run, message) => {
  check_match(run.stderr, message);
  check_int(run.status, "==", 2);
  check_eq(run.stdout, "");
});
