// The manual against the product.
import fs from "node:fs";
import path from "node:path";
import * as api from "tapcheck";
import {
  check_eq,
  check_int,
  check_match,
  check_str,
  TEST,
  test_done,
  test_have_prereq,
  test_skip,
} from "tapcheck";
import * as mock from "tapcheck/mock";
import { BIN, check_transcript, FAILING, PASSING, project, ROOT } from "../lib/project.ts";

const read = (name) => fs.readFileSync(path.join(ROOT, name), "utf8");
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`),
];
const blocksOf = (page) =>
  Array.from(read(page).matchAll(/^```(\w*)\n(.*?)^```/gms), ([, language, text]) => ({
    language,
    text,
  }));
const nameOf = ({ text }) => /^\/\/ (\S+)\n/.exec(text)?.[1];
const examples = {};
/** One project runs all the examples, so that only the first starts with an empty cache. */
const reader = project();

for (const page of PAGES) {
  const blocks = blocksOf(page);
  for (const [index, block] of blocks.entries()) {
    if (block.language !== "ts") continue;
    // Two pages may give their examples one name.
    examples[`${page}/${nameOf(block)}`] = block.text;
    TEST(`${page}: ${nameOf(block)} prints what the page says`, () => {
      const [next, afterNext] = blocks.slice(index + 1);
      const stored =
        next.language === "text" ? { [nameOf(next)]: next.text.replace(/.*\n/, "") } : {};
      reader.write({ [nameOf(block)]: block.text, ...stored });
      const run = reader.tapcheck(["--raw", nameOf(block)]);
      check_str(run.stdout, (next.language === "text" ? afterNext : next).text);
    });
  }
}

TEST("the examples compile under strict TypeScript", () => {
  const flags = [
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--types",
    "node",
    "--typeRoots",
    path.join(ROOT, "node_modules/@types"),
  ];
  const run = project(examples).node([
    path.join(ROOT, "node_modules/typescript/bin/tsc"),
    ...flags,
    ...Object.keys(examples),
  ]);
  check_transcript(run, 0);
});

TEST("the option reference is that of --help, and the keys are those that are accepted", () => {
  const { tapcheck, write } = project();
  const page = read("docs/command-line.md");
  const documented = Array.from(page.matchAll(/^\| `(-[-a-z][^`]*)` \|/gm), ([, flags]) => flags);
  const listed = Array.from(
    tapcheck(["--help"]).stdout.matchAll(/^ {2}(-.*?) {2}/gm),
    ([, flags]) => flags,
  );
  check_eq(documented.sort(), listed.sort());
  check_str(tapcheck(["--version"]).stdout, `${JSON.parse(read("package.json")).version}\n`);
  write({ "package.json": { tapcheck: { unknown: 1 } } });
  check_eq(
    /The keys are .*/.exec(page)[0].match(/(?<=`)\w+(?=`)/g),
    /the keys are (.*)/.exec(tapcheck().stderr)[1].split(", "),
  );
  write({ "package.json": blocksOf("docs/command-line.md").at(-1).text, "spec/a.ts": PASSING });
  check_int(tapcheck().status, "==", 0);
});

TEST("the reference has every export", () => {
  for (const name of [...Object.keys(api), ...Object.keys(mock)])
    check_match(
      ["api", "checks", "mocks"].map((page) => read(`docs/${page}.md`)).join(""),
      `${name}(`,
    );
});

TEST("links lead somewhere", () => {
  const broken = [];
  for (const page of PAGES) {
    for (const [, target, anchor] of read(page).matchAll(/\]\((?!http)([^)#]+)#?([^)]*)\)/g)) {
      const file = path.join(path.dirname(page), target);
      const heading = new RegExp(`^#+ ${anchor.replaceAll("-", ",?.")}$`, "im");
      if (!fs.existsSync(path.join(ROOT, file)) || (anchor && !heading.test(read(file))))
        broken.push(`${page}: ${target}#${anchor}`);
    }
  }
  check_eq(broken, []);
});

for (const [index, { text }] of blocksOf("docs/ci.md")
  .filter((block) => block.language === "yaml")
  .entries()) {
  TEST(`the commands of CI recipe ${index + 1} shard and merge`, () => {
    if (!test_have_prereq("POSIX")) return test_skip("no shell");
    const { run, read: readReport } = project({ "t/t-a.ts": PASSING, "t/t-b.ts": FAILING });
    const [shard, merge] = text
      .match(/(?<=npx tapcheck ).*/g)
      .map((args) => `"$0" "$1" ${args.replaceAll("${{ matrix.shard }}", "$CI_NODE_INDEX")}`);
    const status = (command, part) =>
      run("sh", ["-c", command, process.execPath, BIN], {
        env: { CI_NODE_INDEX: part, CI_NODE_TOTAL: "3" },
      }).status;
    check_eq(
      [status(shard, "1"), status(shard, "2"), status(shard, "3"), status(merge)],
      [0, 1, 0, 1],
    );
    check_match(readReport("junit.xml"), /<testcase name="fails" [^>]* file="t\/t-b.ts" line="2">/);
  });
}

test_done();
