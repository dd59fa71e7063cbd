// What other programs read: statuses, the flat stream, JSON events, JUnit, annotations and shards.
import { check, check_eq, check_match, define_check, TEST, test_skip } from "tapcheck";
import {
  check_transcript,
  check_verdicts,
  events,
  fixture,
  program,
  project,
  SUITE,
  verdicts,
} from "./scratch.ts";

/** `actual` has these fields. A list of lines may have more lines, and an object more keys. */
const check_fields = define_check((actual, released) => {
  const cut = (value, model) => {
    if (Array.isArray(model)) return value?.filter((item) => model.includes(item));
    if (typeof model !== "object" || value === undefined) return value;
    return Object.fromEntries(Object.keys(model).map((key) => [key, cut(value[key], model[key])]));
  };
  check_eq(cut(actual, released), released);
});

TEST("the flat stream", () => {
  const run = project(SUITE).tapcheck();
  check_transcript(run.stdout, fixture("suite/flat.tap"));
  check_eq(run.status, 1);
});

TEST("standard input is read, and its faults give status 1", () => {
  const user = project({});
  const read = (input) => user.tapcheck(["-"], { input }).status;
  check_eq(read("TAP version 13\n1..2\nok 1\nnot ok 2 # TODO\n"), 0);
  check_eq(["", "1..2\nok 1\n", "1..1\nok 1\nBail out!\n"].map(read), [1, 1, 1]);
});

TEST("a wrong call gives status 2, and runs nothing", () => {
  const runs = [
    project(SUITE).tapcheck(["--no-such-option"]),
    project(SUITE).tapcheck(["--jobs", "many"]),
    project(SUITE).tapcheck(["t/missing.ts"]),
    project(SUITE, { noSuchKey: true }).tapcheck(),
    project({}).tapcheck(),
  ];
  for (const run of runs) {
    check_verdicts(run, 2);
    check(run.stderr !== "");
  }
});

await TEST("signal N gives status 128+N, and a closed pipe 141", async () => {
  if (process.platform === "win32") return test_skip("Windows has no signals");
  const user = project({
    "a.tap": "ok 1 - first\n1..1\n",
    "b.mjs": program("setTimeout(() => {}, 100_000);"),
  });
  for (const [name, wanted] of [
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ]) {
    const { child, ended, prints } = user.start(["a.tap", "b.mjs"]);
    check(await prints("ok 1 - a.tap: first"));
    child.kill(name);
    const { status, signal } = await ended;
    // A shell shows death by the signal as the same number.
    check(status === wanted || signal === name);
  }
  const { child, ended } = user.start(["a.tap"]);
  child.stdout.destroy();
  check_eq((await ended).status, 141);
});

TEST("the JSON events", () => {
  const released = events({ stdout: fixture("suite/events.jsonl") });
  const types = new Set(released.map(({ type }) => type));
  const run = project(SUITE).tapcheck(["--reporter", "json", "-j", "1"]);
  const actual = events(run).filter(({ type }) => types.has(type));
  check_eq(
    actual.map(({ type }) => type),
    released.map(({ type }) => type),
  );
  released.forEach(({ duration, ...fields }, index) => {
    check_fields(actual[index], fields);
    if (duration !== undefined) check(actual[index].duration >= 0);
  });
  check_eq(actual[0].files, Object.keys(SUITE));
});

TEST("the JSON events of a bail-out and of a fault of the run", () => {
  const user = project({
    "bail.tap": "ok 1\nBail out! no disk\n",
    "1.tap": fixture("shards/1.tap"),
  });
  const [ended] = events(user.tapcheck(["--reporter", "json", "bail.tap"]), "file-end");
  check_fields(ended, { status: "fail", bail: "no disk" });
  const [merged] = events(user.tapcheck(["--reporter", "json", "1.tap"]), "run-end");
  check_fields(merged, { ok: false, problems: ["the merge lacks shard 2/2"] });
});

/** The opening tags of a document, each as its name and attributes. */
function elements(xml) {
  return [...xml.matchAll(/<([\w-]+)([^>]*)>/g)].map(([, tag, text]) => ({
    tag,
    ...Object.fromEntries([...text.matchAll(/(\w+)="([^"]*)"/g)].map((match) => match.slice(1))),
  }));
}

TEST("JUnit's elements", () => {
  const user = project(SUITE);
  user.tapcheck(["--junit", "junit.xml"]);
  const xml = user.read("junit.xml");
  const released = elements(fixture("suite/junit.xml"));
  const actual = elements(xml).filter(({ tag }) => released.some((element) => element.tag === tag));
  check_eq(
    actual.map(({ tag }) => tag),
    released.map(({ tag }) => tag),
  );
  released.forEach(({ time, classname, ...attributes }, index) => {
    check_fields(actual[index], attributes);
    if (time) check_match(actual[index].time, /^\d+(\.\d+)?$/);
    if (classname) check(actual[index].classname);
  });
  check_match(xml, /<failure[^>]*>[^<]*left: 1\n {2}right: 2[^<]*<\/failure>/);
  check_match(xml, "<system-err>a warning</system-err>");
});

TEST("GitHub's variables give an annotation and a summary", () => {
  const user = project({ "package/t-b.ts": SUITE["t/t-b.ts"] });
  const env = {
    GITHUB_ACTIONS: "true",
    GITHUB_WORKSPACE: user.at("package"),
    GITHUB_STEP_SUMMARY: user.at("summary.md"),
  };
  const { stderr } = user.tapcheck(["package/t-b.ts"], { env });
  check_match(stderr, /^::error file=t-b\.ts,line=5,.*::check "n == 2" failed/m);
  check_match(user.read("summary.md"), "counts");
});

const SHARDS = { "1.tap": fixture("shards/1.tap"), "2.tap": fixture("shards/2.tap") };

TEST("a shard prints the lines that it did", () => {
  const user = project(SUITE);
  for (const [index, status] of [
    [1, 0],
    [2, 1],
  ]) {
    const run = user.tapcheck(["--shard", `${index}/2`]);
    check_verdicts(run, status, ...verdicts(SHARDS[`${index}.tap`]));
    check_match(run.stdout, `# tapcheck shard ${index}/2\n`);
  }
});

TEST("stored shards merge", () => {
  const user = project(SHARDS);
  const run = user.tapcheck(["1.tap", "2.tap"]);
  const results = (tap) =>
    verdicts(tap)
      .filter((line) => line.includes("ok "))
      .map((line) => line.replace(/ \d+ - (\d\.tap: )?/, " "))
      .toSorted();
  check_eq(results(run.stdout), results(fixture("suite/flat.tap")));
  check_match(run.stdout, '# check "n == 2" failed at t/t-b.ts:5\n');
  check_eq(run.status, 1);
  const json = user.tapcheck(["1.tap", "2.tap", "--reporter", "json", "--junit", "junit.xml"]);
  const failed = events(json, "test").find(({ description }) => description.endsWith("counts <&>"));
  check_fields(failed, {
    status: "fail",
    origin: "t/t-b.ts",
    location: { file: "t/t-b.ts", line: 5 },
  });
  check_match(user.read("junit.xml"), /<testcase [^>]*file="t\/t-b\.ts" line="5"[^>]*><failure/);
});

TEST("stored shards that passed are green only when all are there, and whole", () => {
  const second = fixture("shards/2-passing.tap");
  const user = project({ ...SHARDS, "2.tap": second, "cut.tap": second.split("1..")[0] });
  const status = (...files) => user.tapcheck(files).status;
  check_eq([status("1.tap", "2.tap"), status("1.tap"), status("1.tap", "cut.tap")], [0, 1, 1]);
});
