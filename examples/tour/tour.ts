// Fails on purpose, to show every message. What it prints is in tour.tap.
import assert from "node:assert";
import {
  as_checks,
  check,
  check_char,
  check_defined,
  check_eq,
  check_instance,
  check_int,
  check_like,
  check_match,
  check_near,
  check_pointer_eq,
  check_rejects,
  check_str,
  check_throws,
  check_uint,
  define_check,
  TEST,
  TEST_LOCATION,
  TEST_RUN,
  TEST_TODO,
  test_assert,
  test_bail,
  test_msg,
  test_skip,
  test_timeout,
} from "tapcheck";

const title = "a rather long title";

TEST(() => check_int(1 + 1, "==", 2), "a test that passes");

TEST("one run shows every failed check", () => {
  check(title.startsWith("the"));
  check_int(title.length, "<=", 8);
  check_int(title.length / 2, "==", 9);
  check_uint(title.indexOf("z"), "<", 5);
  check_char(title[0], "==", "\n");
  check_str(title, null);
  check_str("tab\there", 'quote"\x01');
  check_pointer_eq({ id: 1 }, { id: 1 });
  check_near(0.1 + 0.2, 0.31, 0.001);
  check_match(title, /^\d+/);
});

TEST("differences are pointed out", () => {
  check_str("one\ntwo \nthree", "one\ntwo\nthree");
  check_str("caf\u00e9", "cafe\u0301");
  check_eq({ users: [{ name: "Ann", age: 31 }] }, { users: [{ name: "Ann", age: 32 }] });
  check_eq(Buffer.from("GIF89a"), Buffer.from("GIF87a"));
});

function isPositive(count: number): boolean {
  return check_int(count, ">", 0);
}
const check_even = define_check((count: number) => check_int(count % 2, "==", 0));

if (TEST_RUN("helpers and %s", "custom checks")) {
  isPositive(-1);
  check_even(title.length);
  test_assert(TEST_LOCATION(), "the moon is full", false);
  test_msg("a message\nof two lines");
  console.log("ok 99 - what the code logs stays a comment");
}

TEST(() => TEST_TODO(() => check(title.endsWith("!"))), "a known breakage");
TEST(() => TEST_TODO(() => check(title.endsWith("e"))), "a breakage that is mended");

TEST("a skip", () => {
  test_skip("no %s here", "network");
  check(title === "");
});

TEST("no checks", () => {});
check(title !== "");

TEST("an exception", () => {
  throw new TypeError("cannot go on", { cause: new Error("the disk is full") });
});

TEST("another library's assertion", () => assert.deepStrictEqual([1, 2], [1, 3]));

const counting = as_checks(assert);
TEST("an assertion that counts as a check", () => counting.strictEqual(title.length, 8));

TEST("the values behind a check", () => {
  const words = title.split(" ");
  check(words.includes("short"));
  check(words.length > 0 && words[0] === "the");
  check_defined(words[9]);
  check_instance(words, Set);
  check_like({ title, words }, { title: "short" });
});

await TEST("errors that do not come", async () => {
  check_throws(() => JSON.parse("{}"), SyntaxError);
  await check_rejects(Promise.reject(new Error("refused")), /timed out/);
});

await TEST("a time-out", () => {
  test_timeout(20);
  return new Promise(() => {});
});

test_bail("the tour ends here");
TEST(() => check(false), "never runs");
