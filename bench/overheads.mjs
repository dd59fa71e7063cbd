// What has no peer: the runtime's own start-up, and the command under floods.
import fs from "node:fs";
import path from "node:path";
import { BIN, ROOT } from "./contenders.mjs";
import { measure, median, printTable } from "./measure.mjs";

function project(scratch, files) {
  const cwd = fs.mkdtempSync(path.join(scratch, "project-"));
  fs.mkdirSync(path.join(cwd, "node_modules"));
  fs.symlinkSync(ROOT, path.join(cwd, "node_modules", "tapcheck"));
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(cwd, name), text);
  return cwd;
}

export async function startUp(scratch, node) {
  const body = 'TEST("a", () => check(true));';
  const files = {
    "empty.mjs": "",
    "test.mjs": `import { TEST, check } from "tapcheck"; ${body}`,
    "empty.cjs": "",
    "test.cjs": `const { TEST, check } = require("tapcheck"); ${body}`,
  };
  const cwd = project(scratch, files);
  const times = Object.fromEntries(Object.keys(files).map((name) => [name, []]));
  for (let round = 0; round < 60; round++) {
    for (const name of Object.keys(files)) {
      const { seconds, output } = await measure([node, name], { cwd });
      if (output !== (files[name] && "ok 1 - a\n1..1\n")) throw new Error(`${name}: ${output}`);
      times[name].push(seconds * 1000);
    }
  }
  const rows = ["mjs", "cjs"].map((kind) => {
    const [empty, test] = [median(times[`empty.${kind}`]), median(times[`test.${kind}`])];
    return [
      `.${kind}`,
      `${empty.toFixed(1)} ms`,
      `${test.toFixed(1)} ms`,
      `${(test - empty).toFixed(1)} ms`,
    ];
  });
  printTable("The runtime's start-up", ["File", "Empty", "With one test", "Added"], rows);
}

export async function floods(scratch, node) {
  const head = 'import { TEST, check } from "tapcheck";';
  const tests = (count) => [
    count,
    `${head} for (let i = 0; i < ${count}; i++) TEST("test " + i, () => check(true));`,
  ];
  const noise = (megabytes) => [
    1,
    `${head} const lines = ("x".repeat(99) + "\\n").repeat(1000);
     TEST("noisy", () => { for (let i = 0; i < ${megabytes * 10}; i++) process.stdout.write(lines); check(true); });`,
  ];
  const rows = [];
  for (const [title, [count, source], ...flags] of [
    ["100,000 tests", tests(1e5)],
    ["1,000,000 tests", tests(1e6)],
    ["1,000,000 tests, with --junit", tests(1e6), "--junit=out.xml"],
    ["100 MB of logs", noise(100)],
    ["1 GB of logs", noise(1000)],
  ]) {
    const cwd = project(scratch, { "t.mjs": source });
    const { seconds, peak, status, output } = await measure([node, BIN, "t.mjs", ...flags], {
      cwd,
      memory: "root",
      interval: 20,
    });
    if (status !== 0 || !output.endsWith(`# tests: ${count} passed, 0 failed\n`))
      throw new Error(`${title}: ${output.slice(-500)}`);
    rows.push([title, `${seconds.toPrecision(3)} s`, `${Math.round(peak)} MB`]);
  }
  printTable("Floods from one file", ["Output", "Time", "Peak memory of the command"], rows);
}
