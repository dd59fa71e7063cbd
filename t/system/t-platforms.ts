// What is special to Windows and macOS, as far as it can be tried from anywhere.
import childProcess from "node:child_process";
import { posix, win32 } from "node:path";
import { check, check_eq, check_str, TEST, test_done } from "tapcheck";
import { stub, stub_value } from "tapcheck/mock";
import { headlinesIn } from "../../src/harness/read/failure-wording.ts";
import { interpreterOf } from "../../src/harness/run/launch.ts";
import { descendantsOf, signalTree } from "../../src/harness/run/strays.ts";
import { showPath } from "../../src/runtime/location.ts";
import { joinWords, quoteWord, splitWords } from "../../src/system/command-line-quoting.ts";
import { displayPath, pathKey } from "../../src/system/paths.ts";
import { parseFrame } from "../../src/system/stack.ts";
import { readShim } from "../../src/system/windows-shims.ts";
import { runProgram } from "../lib/project.ts";

/** Stands in for another system, whose programs print `stdout`. Gives the calls that it gets. */
function pretend(platform, stdout = "") {
  const calls = [];
  stub_value(process, "platform", platform);
  stub(process, "kill", (id, signal) => calls.push([id, signal]));
  stub(childProcess, "spawnSync", (program, args) => calls.push([program, args]) && { stdout });
  return calls;
}

TEST("Windows paths are shown relative, with forward slashes", () => {
  for (const show of [showPath, displayPath]) {
    check_str(show("c:\\My (1)\\t\\t-a.ts", "C:\\My (1)", win32), "t/t-a.ts");
    check_str(show("D:\\t\\t-a.ts", "C:\\My", win32), "D:/t/t-a.ts");
  }
  check_eq(headlinesIn(['check "a" failed at D:/t/t-a.ts:12'])[0].location, {
    file: "D:/t/t-a.ts",
    line: 12,
  });
});

TEST("frames with drive letters and parentheses are read", () => {
  const file = "C:\\Program Files (x86)\\t.ts";
  for (const frame of [
    `at f (${file}:3:4)`,
    `at ${file}:3:4`,
    `at lib/global.js (${file}:3:4)`,
    `at async new A.b [as c] (${file}:3:4)`,
  ]) {
    check_eq(parseFrame(`    ${frame}`), { file, line: 3, column: 4 });
  }
});

TEST("Windows ends a tree with taskkill", () => {
  const calls = pretend("win32");
  signalTree(7, descendantsOf(7), "SIGTERM");
  check_eq(calls, [
    ["taskkill", ["/pid", "7", "/T", "/F"]],
    [7, "SIGKILL"],
  ]);
});

TEST("other systems end a tree with the process group", () => {
  const calls = pretend("darwin");
  signalTree(7, [9], "SIGKILL");
  check_eq(calls, [
    [-7, "SIGKILL"],
    [9, "SIGKILL"],
  ]);
});

TEST("without /proc, descendants come from ps", () => {
  pretend("darwin", "  1  0\n 12  9\n  7  1\n  9  7\n 13  1\n");
  check_eq(descendantsOf(7), [9, 12]);
});

TEST("a #! line names a program on the PATH on Windows", () => {
  check_eq(interpreterOf("#!/usr/bin/perl -T\r\nuse", "win32"), ["perl", "-T"]);
  check_eq(interpreterOf("#!/usr/bin/env -S python3 -u\n", "win32"), ["python3", "-u"]);
});

TEST("words keep their backslashes, and are quoted for each shell", () => {
  check_eq(splitWords(joinWords(["a b", "", `'"`])), ["a b", "", `'"`]);
  check_eq(splitWords('"C:\\Program Files\\x.exe" -a'), ["C:\\Program Files\\x.exe", "-a"]);
  check_eq(
    [quoteWord("a b", "win32"), quoteWord("a'b", "linux"), quoteWord("a\nb", "linux")],
    ['"a b"', "'a'\\''b'", "$'a\\012b'"],
  );
});

TEST("cmd.exe gets a trailing backslash and %NAME% as they are", () => {
  const quoted = (word) => quoteWord(word, "win32");
  check_str(quoted("a b\\"), '"a b\\\\"');
  check_str(quoted('a\\"b\\c'), '"a\\\\""b\\c"');
  check_str(quoted("%PATH%\\ & b"), '^%"PATH"^%"\\ & b"');
  check_str(quoted("50%"), '"50%"');
  check_str(quoted(""), '""');
});

TEST("only on Windows is a path the same in another case", () => {
  check_str(pathKey("c:/Proj/t-A.ts", win32), pathKey("C:\\proj\\t-a.ts", win32));
  check(pathKey("/A", posix) !== pathKey("/a", posix));
});

TEST("a shim gives the program that it starts, and any other batch file gives none", () => {
  const bin = "C:\\a & b (x86)\\.bin";
  const script = `${bin}\\..\\tsx\\cli.mjs`;
  const read = (lines, ...more) =>
    readShim(lines.join("\r\n"), bin, (file) => [script, ...more].includes(file));
  const npm = [
    "@ECHO off",
    "SET dp0=%~dp0",
    "CALL :find_dp0",
    'IF EXIST "%dp0%\\node.exe" (',
    '  SET "_prog=%dp0%\\node.exe"',
    ") ELSE (",
    '  SET "_prog=node"',
    ")",
    'endLocal & goto #_undefined_# 2>NUL || title %COMSPEC% & "%_prog%" --flag "%dp0%\\..\\tsx\\cli.mjs" %*',
  ];
  const pnpm = [
    '@IF EXIST "%~dp0\\node.exe" (',
    '  "%~dp0\\node.exe"  "%~dp0\\..\\tsx\\cli.mjs" %*',
    ") ELSE (",
    '  node  "%~dp0\\..\\tsx\\cli.mjs" %*',
    ")",
  ];
  check_eq(read(npm), ["node", "--flag", script]);
  check_eq(read(pnpm), ["node", script]);
  const elsewhere = ['@setlocal & @"D:\\node.exe" "D:\\cli.js" %*'];
  check_eq(read(elsewhere, "D:\\node.exe"), ["D:\\node.exe", "D:\\cli.js"]);
  for (const shim of [npm, pnpm]) check_eq(read(shim, `${bin}\\node.exe`)[0], `${bin}\\node.exe`);
  for (const own of [["echo %*"], ["cd lib", ...pnpm], ["set MODE=test", ...pnpm]])
    check_eq(read(own), undefined);
});

TEST("a failure keeps its place where the check's own frame is dropped, as on Bun", () => {
  const { stdout } = runProgram(
    'process.versions.bun = "1"; const { captureStack } = process[Symbol.for("tapcheck.state")].bundles.get("runtime");',
    'TEST("a", () => check_int(captureStack(() => {})[0].getLineNumber(), "==", 3));',
  );
  check_str(stdout, "ok 1 - a\n1..1\n");
});

test_done();
