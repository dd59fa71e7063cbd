// Lists, and the paths in package.json.
import { check_eq, check_match, TEST, test_done } from "tapcheck";
import { threadProject } from "../../lib/in-thread.ts";
import { check_refused, check_transcript, PASSING, verdicts } from "../../lib/project.ts";

const THREE = { "t/t-a.ts": PASSING, "t/t-b.ts": PASSING, "t/slow/t-c.ts": PASSING };

TEST("a repeated list flag adds to the list, and to package.json's", () => {
  const { tapcheck, write } = threadProject(THREE);
  check_transcript(tapcheck(["--dry-run", "--skip", "t-a", "--skip", "t-b"]), 0, "t/slow/t-c.ts");
  write({ "package.json": { tapcheck: { skip: ["t-c"] } } });
  check_transcript(tapcheck(["--dry-run", "--skip", "t-a"]), 0, "t/t-b.ts");
});

TEST("package.json skips the same files from any directory", () => {
  const { tapcheck } = threadProject({
    ...THREE,
    "package.json": { tapcheck: { files: ["t"], skip: ["t/slow"] } },
  });
  check_transcript(tapcheck(["--dry-run"]), 0, "t/t-a.ts", "t/t-b.ts");
  check_transcript(tapcheck(["--dry-run"], { cwd: "t" }), 0, "t-a.ts", "t-b.ts");
  check_transcript(tapcheck(["--dry-run"], { cwd: "t/slow" }), 0, "../t-a.ts", "../t-b.ts");
});

TEST("a command in package.json finds its script from any directory", () => {
  const { tapcheck } = threadProject({
    "package.json": { tapcheck: { exec: `"${process.execPath}" tools/run.js` } },
    "tools/run.js": 'console.log("1..1\\nok 1 - by the tool")',
    "t/a.test.js": "",
  });
  check_eq(verdicts(tapcheck([], { cwd: "t" }).stdout), ["ok 1 - a.test.js: by the tool", "1..1"]);
});

TEST("a file or mode that does not exist is refused", () => {
  const { tapcheck, write } = threadProject(THREE);
  check_refused(tapcheck(["--tsconfig", "gone.json"]), "--tsconfig: not a file: gone.json");
  check_refused(tapcheck(["--isolate", "threads"]), "it must be process, modules or none");
  write({ "package.json": { tapcheck: { envFile: ["gone.env"] } } });
  check_refused(tapcheck(), "--env-file: not a file: gone.env");
});

TEST("the rerun command repeats the flags that decide how files load", () => {
  const { tapcheck } = threadProject({ "t/t-a.ts": "process.exit(1);", "a.ts": "" });
  const { stdout } = tapcheck(["--reporter=pretty", "--import=./a.ts", "--conditions=x,y"]);
  check_match(
    stdout,
    "rerun: npx tapcheck --import ./a.ts --conditions x --conditions y t/t-a.ts\n",
  );
});

test_done();
