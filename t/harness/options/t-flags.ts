// The short cut for plain flags, judged by commander.
import { check, check_eq, TEST, test_done } from "tapcheck";
import { readPlainly, readWithCommander } from "../../../src/harness/options/flags.ts";

const PLAIN = [
  ...["t/a.ts", "-", "--raw", "-v", "--no-cache", "--no-isolate", "--isolate modules", "-j2"],
  ...["-j 3", "--jobs=4", "--run=a=b", "-r x", "--skip a,b", "--skip=c", "--coverage"],
].map((text) => text.split(" "));

TEST("any two plain flags are read as commander reads them", () => {
  for (const first of PLAIN) {
    for (const args of PLAIN.map((second) => [...first, ...second]))
      check_eq([args, readPlainly(args)], [args, readWithCommander(args)]);
  }
});

TEST("every other form is left to commander", () => {
  for (const text of [
    "-h",
    "--nope",
    "-vq",
    "--raw=1",
    "-j",
    "--run -7",
    "--shuffle",
    "--changed a",
  ])
    check(readPlainly(text.split(" ")) === undefined);
});

test_done();
