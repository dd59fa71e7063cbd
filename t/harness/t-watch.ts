// Watch mode.
import fs from "node:fs";
import { check_eq, check_int, TEST, test_done, test_have_prereq, test_timeout } from "tapcheck";
import { BIN, FAILING, PASSING, program, project, until } from "../lib/project.ts";

test_timeout(120_000);

await TEST("--watch reruns just what a change affects", async () => {
  const user = program(
    'import { value } from "../src/shared.ts";',
    'TEST("uses", () => check(value));',
  );
  const { start, write, at } = project({
    "src/shared.ts": 'export { value } from "./deep";',
    "src/deep.ts": "export const value = 1;",
    "t/t-a.ts": user,
    "t/t-b.ts": user,
    "t/t-c.ts": PASSING,
  });
  const running = start([BIN, "--watch", "--reporter=json"]);
  let runs = 0;
  const next = async (change) => {
    change();
    runs++;
    await until(() => running.stderr.split("watching").length > runs);
    const events = running.stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const [first, last] = ["run-start", "run-end"].map(
      (type) => events.filter((event) => event.type === type)[runs - 1],
    );
    return [first?.files.map((file) => file.at(-4)).join(""), last?.ok];
  };
  check_eq(await next(() => {}), ["abc", true]);
  check_eq(
    await next(() => {
      write({ "README.md": "", "src/deep.tmp": "export const value = 0;" });
      fs.renameSync(at("src/deep.tmp"), at("src/deep.ts"));
    }),
    ["ab", false],
  );
  check_eq(
    await next(() => {
      fs.rmSync(at("t/t-b.ts"));
      write({ "t/new/t-d.ts": PASSING });
    }),
    ["d", true],
  );
  check_eq(await next(() => write({ "src/shared.ts": "export {" })), ["a", false]);
  check_eq(await next(() => write({ "src/shared.ts": 'export { value } from "./later";' })), [
    "a",
    false,
  ]);
  check_eq(await next(() => write({ "src/later.ts": "export const value = 1;" })), ["a", true]);
  check_eq(await next(() => write({ "tsconfig.json": {} })), ["dac", true]);
  running.child.kill("SIGINT");
  if (test_have_prereq("POSIX")) check_int((await running.ended).status, "==", 130);
});

await TEST("--watch outlives the last test file", async () => {
  const { start, write, at } = project({ "t/t-a.ts": PASSING });
  const running = start([BIN, "--watch"]);
  await until(() => running.stderr.includes("watching"));
  fs.rmSync(at("t"), { recursive: true });
  await until(() => running.stderr.includes("no test files"));
  write({ "t/t-b.ts": FAILING });
  await until(() => running.stdout.includes("not ok 1 - t/t-b.ts"));
});

test_done();
