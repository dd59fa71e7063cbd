// What has no peer: the runtime's own start-up, memory over many files, and floods of output.
import fs from "node:fs";
import path from "node:path";
import { BIN, contenderOn } from "./contenders.mjs";
import { measure, median } from "./measure.mjs";
import { createProject } from "./project.mjs";
import { counted, figure, printTable, ratio } from "./tables.mjs";
import { testRun } from "./test-run.mjs";

/** The milliseconds that the runtime may add to an empty program. */
const START_UP_TARGET = 8;
const START_UP_RUNS = 40;

const ONE_TEST = 'TEST("a", () => check(true));';
const PROGRAMS = [
  ["ESM", "mjs", `import { TEST, check } from "tapcheck"; ${ONE_TEST}`],
  ["CommonJS", "cjs", `const { TEST, check } = require("tapcheck"); ${ONE_TEST}`],
];

/** Times a program of one test beside an empty one, under plain Node. Gives rows of targets. */
export async function startUp(node, { scratch, checkouts, runs = START_UP_RUNS }) {
  const entries = checkouts.flatMap((checkout) =>
    PROGRAMS.map(([format, extension, source]) => {
      const { cwd, env } = createProject(scratch, "start-up", checkout);
      fs.writeFileSync(path.join(cwd, `empty.${extension}`), "");
      fs.writeFileSync(path.join(cwd, `test.${extension}`), source);
      return { checkout, format, extension, cwd, env, times: { empty: [], test: [] } };
    }),
  );
  for (let round = 0; round < runs; round++) {
    for (const entry of entries) {
      for (const [name, wanted] of [
        ["empty", ""],
        ["test", "ok 1 - a\n1..1\n"],
      ]) {
        const { cwd, env, extension } = entry;
        const { seconds, status, output } = await measure([node.program, `${name}.${extension}`], {
          cwd,
          env,
        });
        entry.failed ||= status !== 0 || output !== wanted;
        entry.times[name].push(seconds * 1000);
      }
    }
  }
  const results = entries.map(({ checkout, format, failed, times }) => {
    const [empty, test] = failed ? [] : [median(times.empty), median(times.test)];
    return { checkout, format, failed, empty, test };
  });
  printTable(
    `The runtime's start-up, on Node ${node.major}`,
    ["Program", "Empty (ms)", "With one test (ms)", "Added (ms)"],
    results.map(({ checkout, format, failed, empty, test }) => [
      format + checkout.suffix,
      figure(empty),
      failed ? "failed" : figure(test),
      figure(test - empty),
    ]),
  );
  return results
    .filter(({ checkout }) => !checkout.against)
    .map(({ format, failed, empty, test }) => ({
      title: `The runtime's start-up, as ${format}`,
      node,
      unit: "ms",
      most: START_UP_TARGET,
      failed,
      warm: test - empty,
    }));
}

/** Makes the part that shows how peak memory grows when a workload has ten times the files. */
export function memory(workloadOf) {
  return async (node, { scratch, checkouts, size, contenders }) => {
    const names = Array.isArray(contenders) ? contenders : ["modules"];
    const [rows, notes] = [[], []];
    for (const contender of names
      .map((name) => contenderOn(node, name))
      .filter(({ dialect }) => dialect)) {
      for (const checkout of checkouts.slice(0, contender.dialect === "tapcheck" ? undefined : 1)) {
        const label = contender.label + checkout.suffix;
        let first;
        for (const times of [1, 10]) {
          const workload = workloadOf((count) => times * size(count));
          const { run } = testRun(
            contender,
            workload,
            node,
            createProject(scratch, "memory", checkout),
          );
          // The first run fills the caches, so that the compiler's memory is not counted.
          const cold = await run();
          const { failure, seconds, peak } = cold.failure
            ? cold
            : await run({ memory: "tree", interval: 20 });
          first ??= peak;
          rows.push([
            label,
            workload.files.toLocaleString("en"),
            failure ? "failed" : figure(seconds),
            figure(peak),
            ratio(peak / first),
          ]);
          if (failure) notes.push(`${label} failed: ${failure}`);
        }
      }
    }
    printTable(
      `Peak memory over files that import zod, on Node ${node.major}`,
      ["Contender", "Files", "Warm (s)", "Peak memory (MB)", "Growth (×)"],
      rows,
      notes,
    );
  };
}

/** Times the command, and takes its own peak memory, while one file prints very much. */
export async function floods(node, { scratch, checkouts, size }) {
  const head = 'import { TEST, check } from "tapcheck";';
  const tests = (count) => [
    counted(count, "test"),
    count,
    `${head} for (let i = 0; i < ${count}; i++) TEST("test " + i, () => check(true));`,
  ];
  const noise = (megabytes) => [
    `${figure(size(megabytes * 10) / 10)} MB of logs`,
    1,
    `${head} const lines = ("x".repeat(99) + "\\n").repeat(1000);
     TEST("noisy", () => { for (let i = 0; i < ${size(megabytes * 10)}; i++) process.stdout.write(lines); check(true); });`,
  ];
  const rows = [];
  for (const [[title, count, source], ...flags] of [
    [tests(size(1e5))],
    [tests(size(1e6))],
    [tests(size(1e6)), "--junit=out.xml"],
    [noise(100)],
    [noise(1000)],
  ]) {
    for (const checkout of checkouts) {
      const { cwd, env } = createProject(scratch, "floods", checkout);
      fs.writeFileSync(path.join(cwd, "t.mjs"), source);
      const { seconds, peak, status, output } = await measure(
        [node.program, BIN, "t.mjs", ...flags],
        {
          cwd,
          env,
          memory: "root",
          interval: 20,
        },
      );
      const counts = status === 0 && output.includes(`\n# tests: ${count} passed, 0 failed\n`);
      const label = [title, ...flags].join(", with ") + checkout.suffix;
      rows.push([label, ...(counts ? [figure(seconds), figure(peak)] : ["failed", "-"])]);
    }
  }
  printTable(
    `Floods from one file, on Node ${node.major}`,
    ["Output", "Time (s)", "Peak memory of the command (MB)"],
    rows,
  );
}
