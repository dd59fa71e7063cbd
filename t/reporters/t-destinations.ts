// Which files a report or the timings may replace, and what is kept of them.
import fs from "node:fs";
import {
  check,
  check_eq,
  check_match,
  check_throws,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
} from "tapcheck";
import { claimDirectory, claimJunit } from "../../src/harness/report-destination.ts";
import { BIN, check_refused, PASSING, project } from "../lib/project.ts";

const RECORDING = { "a.tap": "ok 1\n1..1\n" };
const PYTHON = 'print("1..1\\nok 1")\n';

TEST("JUnit replaces only a file that is empty, an .xml file or a report", () => {
  const replaced = {
    empty: "",
    "any.XML": "other",
    report: '<?xml version="1.0"?>\n<!-- old -->\n<testsuites/>',
    wide: Buffer.from("\ufeff<testsuite/>", "utf16le"),
  };
  const kept = {
    "a.py": PYTHON,
    Makefile: "all:\n",
    "a.svg": '<?xml version="1.0"?><svg/>',
    "e.ts": "",
  };
  const { at, read } = project({ ...replaced, ...kept });
  for (const name of [...Object.keys(replaced), "new/report"]) {
    claimJunit(at(name));
    check_eq(read(name), "");
  }
  for (const [name, content] of Object.entries(kept)) {
    check_throws(() => claimJunit(at(name)), /will not write over/);
    check_eq(read(name), content);
  }
  check_throws(() => claimDirectory("--tee", at("a.py")), /--tee: cannot write/);
});

TEST("a link's own name does not make its target a report, and read-only is respected", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no links or modes");
  const { at, read, tapcheck } = project({
    ...RECORDING,
    "a.py": PYTHON,
    "old.xml": "old",
    "t.json": "{}",
  });
  fs.symlinkSync("a.py", at("link.xml"));
  check_refused(tapcheck(["--junit=link.xml", "a.tap"]), "will not write over link.xml");
  for (const name of ["old.xml", "t.json"]) fs.chmodSync(at(name), 0o444);
  check_throws(() => claimJunit(at("old.xml")), /read-only/);
  check_refused(tapcheck(["--timings=t.json", "a.tap"]), "t.json: it is read-only");
  check_eq(["a.py", "old.xml", "t.json"].map(read), [PYTHON, "old", "{}"]);
});

TEST("JUnit and the timings are written through links, and keep their modes", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no links or modes");
  const names = ["j.xml", "t.json"];
  const { at, read, tapcheck } = project({ ...RECORDING, "j.xml": "old", "t.json": "{}" });
  for (const name of names) {
    fs.chmodSync(at(name), 0o600);
    fs.symlinkSync(name, at(`link-${name}`));
  }
  check_eq(tapcheck(["--junit=link-j.xml", "--timings=link-t.json", "a.tap"]).status, 0);
  for (const name of names) {
    check(fs.lstatSync(at(`link-${name}`)).isSymbolicLink());
    check_eq(fs.statSync(at(name)).mode & 0o777, 0o600);
    check_match(read(name), '"a.tap"');
  }
});

TEST("timings may go to a pipe, and a coverage report that cannot be written stops the run", () => {
  if (!test_have_prereq("POSIX")) return test_skip("no shell");
  const { run, tapcheck } = project({ "t/t-a.mjs": PASSING, "coverage/lcov.info/a": "" });
  const piped = run("sh", ["-c", '"$0" "$1" --timings /dev/stdout | cat', process.execPath, BIN], {
    timeout: 20_000,
  });
  check_match(piped.stdout, /"t\/t-a.mjs": \d+/);
  check_refused(tapcheck(["--coverage"]), "lcov.info");
});

test_done();
