// Shards, and their merge.
import fs from "node:fs";
import {
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_timeout,
} from "tapcheck";
import { BIN, PASSING, project, verdicts } from "../lib/project.ts";

test_timeout(60_000);

await TEST("parallel shards cover every file once, and their merge misses no death", async () => {
  const names = ["t/t-a.ts", "t/t-b.ts", "t/t-c.ts", "t/t-d.ts"];
  const { start, write, tapcheck, read, at } = project(
    Object.fromEntries(names.map((name) => [name, PASSING])),
  );
  const shards = await Promise.all(
    [1, 2, 3].map((index) => start([BIN, `--shard=${index}/3`]).ended),
  );
  for (const [index, shard] of shards.entries())
    write({ [`shard-${index + 1}.tap`]: shard.stdout });
  const merge = () => tapcheck(["shard-*.tap", "--junit=all.xml"]);
  check_eq(
    [...shards, merge()].map((run) => run.status),
    [0, 0, 0, 0],
  );
  check_eq(
    Array.from(
      read("all.xml").matchAll(/<testcase name="passes" classname="(.*?)"/g),
      ([, name]) => name,
    ),
    names,
  );
  check_str(tapcheck(["--shard=1/3"]).stdout, shards[0].stdout);
  for (const damaged of ["", shards[0].stdout.split("ok 2")[0]]) {
    write({ "shard-1.tap": damaged });
    check_int(merge().status, "==", 1);
  }
  fs.rmSync(at("shard-1.tap"));
  check_match(merge().stdout, /^not ok 3 - the merge lacks shard 1\/3$/m);
  const empty = tapcheck(["--shard=5/5"]);
  check_eq([verdicts(empty.stdout), empty.status], [["1..0 # SKIP this shard has no files"], 0]);
});

test_done();
