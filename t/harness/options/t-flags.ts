// The words of the command line.
import { check, check_eq, check_match, check_throws, TEST, test_done } from "tapcheck";
import { readFlags } from "../../../src/harness/options/flags.ts";
import { parseArguments } from "../../../src/harness/options/parse.ts";
import { flagOf, OPTIONS_BY_TASK } from "../../../src/harness/options/table.ts";
import { project } from "../../lib/project.ts";

const FORMS = {
  "t/a.ts -": { paths: ["t/a.ts", "-"] },
  "t/a.ts": { paths: ["t/a.ts"] },
  "-vi --no-cache": { verbose: true, immediate: true, cache: false },
  "--no-isolate": { isolate: false },
  "--isolate modules -j2": { isolate: "modules", jobs: 2 },
  "-j 3 --run=a=b": { jobs: 3, run: "a=b" },
  "--jobs=4 --run -7": { jobs: 4, run: "-7" },
  "--skip a,b --skip=c": { skip: ["a", "b", "c"] },
  "--shuffle t/a.ts": { shuffle: true, paths: ["t/a.ts"] },
  "--changed main": { changed: "main" },
  "--import-meta-env": { importMetaEnv: true },
  "--node-arg --inspect-brk --node-arg=--title=a,b t": {
    nodeArg: ["--inspect-brk", "--title=a,b"],
    paths: ["t"],
  },
};

TEST("each form of a flag gives its option", () => {
  for (const [text, options] of Object.entries(FORMS))
    check_eq(readFlags(text.split(" ")), { paths: [], ...options });
});

TEST("--raw goes with the TAP reporters only", () => {
  const raw = (format) => parseArguments(["--raw", "--reporter", format, import.meta.filename]);
  for (const format of ["tap", "tap13", "tap14"]) check_eq(raw(format).reporter, format);
  check_throws(() => raw("json"), "--raw cannot be used with --reporter json");
});

TEST("--help lists each option under its task", () => {
  const sections = project().tapcheck(["--help"]).stdout.split("\n\n");
  for (const [task, specs] of Object.entries(OPTIONS_BY_TASK)) {
    const section = sections.find((text) => text.startsWith(`${task}:\n`));
    for (const { key, flags } of specs) {
      check_match(section, flags);
      // Commander names the option after its flag.
      check_eq(/--[\w-]+/.exec(flags)[0].replace("--no-", "--"), flagOf(key));
    }
    check(specs.length < 10);
  }
});

test_done();
