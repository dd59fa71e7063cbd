// Jobs that must take no more than ten times as long when they are ten times as large.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { BIN } from "./contenders.mjs";
import { measure } from "./measure.mjs";
import { createProject } from "./project.mjs";
import { figure, printTable, ratio } from "./tables.mjs";

const FACTOR = 10;
/** Milliseconds after which a job that grows too fast is given up. */
const GIVE_UP = 40_000;

/** A job that compares two values, which `make` and `other` give for a `length`. */
const comparing = (make, other) => (project, length) => {
  project.write({
    "a.test.js": `import { check_eq, TEST } from "tapcheck";
const length = ${length};
${make}
TEST("equal", () => check_eq(make(), ${other}));`,
  });
  return { args: [], isRight: (output) => output.startsWith("ok 1 ") };
};

function repeatedNames({ cwd, write }, count) {
  write({
    "a.test.js": `import { describe, it } from "node:test";
describe("cases", () => { for (let i = 0; i < ${count}; i++) it("works", () => {}); });`,
  });
  const report = () => fs.readFileSync(path.join(cwd, "junit.xml"), "utf8");
  return {
    args: ["--junit=junit.xml"],
    isRight: () => report().split("<testcase ").length === count + 1,
  };
}

/** Each test file imports the root of one tree of modules, and one test file has changed. */
function sharedGraph({ cwd, write }, count) {
  write({ ".gitignore": "node_modules\n.tmp\n" });
  for (let index = 0; index < count; index++) {
    const children = [2 * index + 1, 2 * index + 2].filter((child) => child < count);
    write({
      [`src/m${index}.js`]: children.map((child) => `import "./m${child}.js";\n`).join(""),
      [`t/a${index}.test.js`]: 'import "tapcheck";\nimport "../src/m0.js";\n',
    });
  }
  const settings = ["user.name=bench", "user.email=bench@example.com", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "-A"], ["commit", "-m", "first"]])
    execFileSync("git", [...settings.flatMap((one) => ["-c", one]), ...args], {
      cwd,
      stdio: "ignore",
    });
  fs.appendFileSync(path.join(cwd, "t/a1.test.js"), "// changed\n");
  return {
    args: ["--changed", "--dry-run"],
    isRight: (output) => String(output.match(/^t\/.*/gm)) === "t/a1.test.js",
  };
}

/** Each job's title, its smaller size, and what writes it into a project. */
const JOBS = [
  [
    "`check_eq` of Sets of nested objects",
    3000,
    comparing(
      "const make = () => new Set(Array.from({ length }, (_, id) => ({ data: { user: { id } } })));",
      "new Set([...make()].reverse())",
    ),
  ],
  [
    "`check_eq` of instances with `#private` fields",
    10_000,
    comparing(
      "class Box { #id; constructor(id) { this.#id = id; } }\nconst make = () => Array.from({ length }, (_, id) => new Box(id));",
      "make()",
    ),
  ],
  ["`--junit` with tests of one name", 500, repeatedNames],
  ["`--changed` with as many files as shared modules", 200, sharedGraph],
];

/** Seconds with warm caches, or undefined if the job fails or takes too long. */
async function timeJob(node, project, job, size) {
  project.write({ "package.json": '{ "type": "module" }' });
  const { args, isRight } = job(project, size);
  let seconds;
  for (let round = 0; round < 2; round++) {
    const run = await measure([node.program, BIN, ...args], { ...project, giveUp: GIVE_UP });
    if (run.status !== 0 || !isRight(run.output)) return undefined;
    seconds = run.seconds;
  }
  return seconds;
}

/** Times each job at two sizes. Gives rows of targets. */
export async function growth(node, { scratch, checkouts, size }) {
  const results = [];
  for (const [title, count, job] of JOBS) {
    for (const checkout of checkouts) {
      const times = [];
      for (const factor of [1, FACTOR]) {
        const project = createProject(scratch, "growth", checkout);
        times.push(await timeJob(node, project, job, factor * size(count)));
      }
      results.push({ title, checkout, count: size(count), times, warm: times[1] / times[0] });
    }
  }
  printTable(
    `Growth, on Node ${node.major}`,
    ["Job", "Size", "Seconds", `At ${FACTOR} times the size`, "Growth (×)"],
    results.map(({ title, checkout, count, times, warm }) => [
      title + checkout.suffix,
      count.toLocaleString("en"),
      ...times.map((seconds) => (seconds ? figure(seconds) : `failed, or over ${GIVE_UP / 1000}`)),
      ratio(warm),
    ]),
  );
  const unit = "× a tenth of the size";
  return results
    .filter(({ checkout }) => !checkout.against)
    .map(({ title, warm }) => ({ title, node, unit, most: FACTOR, failed: !warm, warm }));
}
