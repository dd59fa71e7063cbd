// Writing a user's file changes its content, and nothing else about it.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import {
  check,
  check_eq,
  check_like,
  check_match,
  check_str,
  check_throws,
  TEST,
  test_done,
  test_skip,
  test_skip_all,
} from "tapcheck";
import {
  openUserFile,
  removeUserFile,
  whyUnwritable,
  writeUserFile,
} from "../../src/system/user-files.ts";
import { project } from "../lib/project.ts";

if (process.platform === "win32") test_skip_all("needs links, owners and pipes");

const folder = (files) => project(files, { installed: false });
const isRoot = process.getuid?.() === 0;

function stream(file, text) {
  const descriptor = openUserFile(file);
  fs.writeSync(descriptor, text);
  fs.closeSync(descriptor);
}

for (const write of [writeUserFile, stream]) {
  TEST(`${write.name}: mode and owner stay, and nothing is left beside the file`, () => {
    const { at, read, root } = folder({ a: "the old text" });
    if (isRoot) fs.chownSync(at("a"), 1000, 1001);
    fs.chmodSync(at("a"), 0o640);
    const { uid, gid, mode } = fs.statSync(at("a"));
    write(at("a"), "né");
    check_str(read("a"), "né");
    check_like(fs.statSync(at("a")), { uid, gid, mode });
    check_eq(fs.readdirSync(root), ["a", "package.json"]);
  });

  TEST(`${write.name}: a chain of links stays, also one that leads to no file yet`, () => {
    const { at, read } = folder({ "deep/store/keep": "" });
    fs.symlinkSync("deep/store", at("store"));
    fs.symlinkSync("../real", at("store/second"));
    fs.symlinkSync("store/second", at("first"));
    for (const text of ["made", "changed"]) {
      write(at("first"), text);
      check_str(read("deep/real"), text);
      check_str(fs.readlinkSync(at("first")), "store/second");
    }
  });

  TEST(`${write.name}: a hard link sees longer, shorter and empty content`, () => {
    const { at, read } = folder({ a: "old" });
    fs.linkSync(at("a"), at("b"));
    for (const text of ["much longer", "short", ""]) {
      write(at("a"), text);
      check_str(read("b"), text);
    }
  });

  TEST(`${write.name}: a pipe is written into`, () => {
    const { at } = folder({});
    execFileSync("mkfifo", [at("pipe")]);
    const reader = fs.openSync(at("pipe"), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    write(at("pipe"), "through");
    check_str(fs.readFileSync(reader, "utf8"), "through");
    fs.closeSync(reader);
    check(!removeUserFile(at("pipe")) && fs.statSync(at("pipe")).isFIFO());
  });

  TEST(`${write.name}: what cannot be written is refused, and told beforehand`, () => {
    const { at, read } = folder({ locked: "old", "directory/a": "" });
    fs.chmodSync(at("locked"), 0o444);
    fs.symlinkSync("loop", at("loop"));
    for (const [name, why] of Object.entries({
      locked: "it is read-only",
      directory: "it is a directory",
      "missing/a": "no such file",
      loop: "too many symbolic links",
    })) {
      check_match(whyUnwritable(at(name)), why);
      check_throws(() => write(at(name), "new"), why);
    }
    check_str(read("locked"), "old");
    check_str(whyUnwritable(at("new")), undefined);
  });
}

TEST("a reader of the old file keeps all of the old content", () => {
  const { at } = folder({ a: "old" });
  const reader = fs.openSync(at("a"), "r");
  writeUserFile(at("a"), "new");
  check_str(fs.readFileSync(reader, "utf8"), "old");
  fs.closeSync(reader);
});

TEST("another user's file, which we may write but not give away, keeps its owner", () => {
  if (!isRoot) return test_skip("needs two users");
  const { at, read, root } = folder({ a: "old" });
  fs.chmodSync(root, 0o777);
  fs.chmodSync(at("a"), 0o666);
  // `access` goes by the real user, and all else by the effective one.
  process.seteuid(1000);
  try {
    writeUserFile(at("a"), "new");
  } finally {
    process.seteuid(0);
  }
  check_eq([read("a"), fs.statSync(at("a")).uid], ["new", 0]);
  check_eq(fs.readdirSync(root), ["a", "package.json"]);
});

TEST("only a writable file with one name is removed", () => {
  const { at, root } = folder({ plain: "", target: "", shared: "", locked: "" });
  fs.symlinkSync("target", at("link"));
  fs.linkSync(at("shared"), at("other"));
  fs.chmodSync(at("locked"), 0o444);
  const removed = ["plain", "missing", "link", "shared"].map((name) => removeUserFile(at(name)));
  check_eq(removed, [true, true, false, false]);
  check_throws(() => removeUserFile(at("locked")), "read-only");
  check_eq(fs.readdirSync(root), ["link", "locked", "other", "package.json", "shared", "target"]);
});

test_done();
