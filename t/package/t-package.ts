// The package as users get it: packed or from git, in an empty project, with its types.
import fs from "node:fs";
import path from "node:path";
import {
  check,
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_have_prereq,
  test_msg,
  test_skip,
  test_tmpdir,
} from "tapcheck";
import { FAILING, PASSING, project, ROOT } from "../lib/project.ts";

const TSC = path.join(ROOT, "node_modules/typescript/bin/tsc");
const TYPES = fs.readFileSync(path.join(import.meta.dirname, "../fixtures/types.ts"), "utf8");
const SHELL = {
  shell: process.platform === "win32",
  env: process.env.NODE_EXTRA_CA_CERTS
    ? { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS }
    : {},
};
const INSTALL = ["install", "--no-audit", "--no-fund", "--prefer-offline"];

/** A copy of the checkout, so that building it cannot disturb the tests that run beside this one. */
const copy = project({}, { installed: false });
for (const name of [
  "bin",
  "docs",
  "scripts",
  "src",
  "t",
  ".gitignore",
  "LICENSE",
  "README.md",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "tsconfig.build.json",
]) {
  fs.cpSync(path.join(ROOT, name), copy.at(name), { recursive: true });
}

// An install from git first installs the tools for development. The build needs only these.
const manifest = JSON.parse(copy.read("package.json"));
const { typescript, "@types/node": types } = manifest.devDependencies;
copy.write({
  "package.json": { ...manifest, devDependencies: { typescript, "@types/node": types } },
});

function check_installs(specifier) {
  const user = project(
    { "t/t-a.ts": PASSING, "types.mts": TYPES, "types.cts": TYPES },
    { installed: false },
  );
  const installed = user.run("npm", [...INSTALL, specifier], SHELL);
  if (!check_eq([installed.status, installed.status && installed.stderr], [0, 0])) return;
  check_str(
    user.node([TSC, "--noEmit", "--strict", "--module", "node16", "types.mts", "types.cts"]).stdout,
    "",
  );
  const npx = (args, options) =>
    user.run("npx", ["--no", "--", "tapcheck", ...args], { ...SHELL, ...options });
  check_str(npx(["--version"]).stdout, `${manifest.version}\n`);
  // What npx starts, without the third of a second that npx itself takes.
  const bin = user.at("node_modules/.bin/tapcheck");
  const tapcheck = (args, options) => user.run(bin, args, { shell: SHELL.shell, ...options });
  for (const type of ["module", "commonjs"]) {
    for (const [source, status] of [
      [PASSING, 0],
      [FAILING, 1],
    ]) {
      user.write({ "package.json": { type }, "t/t-a.ts": source });
      const run = tapcheck([]);
      check_eq([run.status, tapcheck(["-"], { input: run.stdout }).status], [status, status]);
      if (status) check_match(run.stdout, '# check "1 == 2" failed at t/t-a.ts:2\n');
      const exec = `${type === "module" && status ? "npx tapcheck" : "node_modules/.bin/tapcheck"} --raw`;
      if (!test_have_prereq("PROVE")) test_msg("prove is not installed, and so was not tried");
      else check_int(user.run("prove", ["--ext", ".ts", "--exec", exec, "t"]).status, "==", status);
    }
  }
}

TEST("installed from a git URL", () => {
  if (!test_have_prereq("GIT")) return test_skip("no git");
  const git = (...args) =>
    copy.run("git", [
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.com",
      "-c",
      "commit.gpgsign=false",
      ...args,
    ]);
  for (const step of [["init"], ["add", "."], ["commit", "-m", "copy"]])
    check_int(git(...step).status, "==", 0);
  check_installs(`git+${new URL(`file://${copy.root.replaceAll("\\", "/")}`).href}`);
});

TEST("packed, it holds only what users need, and publint finds nothing", () => {
  fs.symlinkSync(path.join(ROOT, "node_modules"), copy.at("node_modules"), "junction");
  const folder = test_tmpdir();
  const [{ filename, files }] = Object.values(
    JSON.parse(copy.run("npm", ["pack", "--json", "--pack-destination", folder], SHELL).stdout),
  );
  check_eq(
    files
      .map((file) => file.path)
      .filter((name) => !/^(bin\/|dist\/.*\.(c?js|d\.ts|json)$|docs\/.*\.(md|svg)$)/.test(name))
      .sort(),
    ["LICENSE", "README.md", "package.json"],
  );
  const tarball = path.join(folder, filename);
  check_match(
    copy.node([path.join(ROOT, "node_modules/publint/src/cli.js"), tarball], {
      env: { NO_COLOR: "1" },
    }).stdout,
    "All good",
  );
  check_installs(tarball);
});

TEST("the lock file names no registry", () =>
  check(!copy.read("package-lock.json").includes('"resolved"')),
);

test_done();
