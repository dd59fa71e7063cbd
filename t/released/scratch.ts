// A scratch project with tapcheck installed. The guard shares no code with the other tests.
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { check_eq, define_check, test_tmpdir, test_when_finished } from "tapcheck";

export const ROOT = path.join(import.meta.dirname, "..", "..");
export const BIN = path.join(ROOT, "bin", "tapcheck.cjs");

/** The text of a frozen program or recording. */
export function fixture(name) {
  return fs.readFileSync(path.join(import.meta.dirname, "fixtures", name), "utf8");
}

/** Four files: one passes, one fails, one is skipped and one crashes. */
export const SUITE = Object.fromEntries(
  ["a", "b", "c", "d"].map((name) => [`t/t-${name}.ts`, fixture(`suite/t/t-${name}.ts`)]),
);

/** A test file whose first line holds the imports. */
export function program(...lines) {
  const imports = 'import fs from "node:fs"; import { check, TEST, test_tmpdir } from "tapcheck";';
  return `${[imports, ...lines].join("\n")}\n`;
}

export const PASSING = program('TEST("passes", () => check(true));');
export const FAILING = program('TEST("fails", () => check(false));');

/** The lines of a stream that are not comments. */
export function verdicts(tap) {
  return tap.split("\n").filter((line) => line !== "" && !line.startsWith("#"));
}

/** The events that `--reporter json` printed, or only those of one type. */
export function events({ stdout }, type?) {
  const all = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  return all.filter((event) => type === undefined || event.type === type);
}

/** The run has this status, and these lines apart from comments. */
export const check_verdicts = define_check((run, status, ...expected) => {
  check_eq(verdicts(run.stdout), expected);
  check_eq(run.status, status);
});

/** The text is the released one, line for line, but for added `# ` lines. */
export const check_transcript = define_check((text, released) => {
  const wanted = released.split("\n");
  const kept = [];
  for (const line of text.split("\n"))
    if (line === wanted[kept.length] || !line.startsWith("# ")) kept.push(line);
  check_eq(kept.join("\n"), released);
});

function environment(extra) {
  const read = /^(TAPCHECK_|HARNESS_|GITHUB_|TSX_|FORCE_COLOR|NO_COLOR|NODE_EXTRA_CA_CERTS|npm_)/;
  const inherited = Object.entries(process.env).filter(([name]) => !read.test(name));
  return { ...Object.fromEntries(inherited), ...extra };
}

/** Makes a project of these files, with `settings` under "tapcheck" in its package.json. */
export function project(files, settings?) {
  const root = fs.realpathSync(test_tmpdir());
  const at = (name) => path.join(root, name);
  const write = (more) => {
    for (const [name, text] of Object.entries(more)) {
      fs.mkdirSync(path.dirname(at(name)), { recursive: true });
      fs.writeFileSync(at(name), text);
    }
  };
  const run = (command, args, { env, input } = {}) =>
    spawnSync(command, args, {
      cwd: root,
      env: environment(env),
      input,
      encoding: "utf8",
      timeout: 120_000,
      killSignal: "SIGKILL",
    });
  /** Starts the command. `prints` waits, for at most a minute, until a text has come. */
  const start = (args) => {
    const child = spawn(process.execPath, [BIN, ...args], { cwd: root, env: environment() });
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (data) => (output += data));
    const ended = new Promise((done) =>
      child.on("close", (status, signal) => done({ status, signal, output })),
    );
    test_when_finished(async () => child.kill() && (await ended));
    const prints = async (text, meanwhile?) => {
      for (let tries = 1; tries <= 1200 && !output.includes(text); tries++) {
        if (tries % 40 === 1) meanwhile?.();
        await new Promise((done) => setTimeout(done, 50));
      }
      return output.includes(text);
    };
    return { child, ended, prints };
  };
  write({ "package.json": JSON.stringify({ type: "module", tapcheck: settings }), ...files });
  fs.mkdirSync(at("node_modules"));
  fs.symlinkSync(ROOT, at("node_modules/tapcheck"), "junction");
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
  };
}
