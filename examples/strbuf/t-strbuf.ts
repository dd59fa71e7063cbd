import {
  check,
  check_char,
  check_eq,
  check_int,
  check_pointer_eq,
  check_str,
  check_throws,
  check_uint,
  define_check,
  TEST,
  TEST_RUN,
  test_done,
  test_skip_all,
} from "tapcheck";
import { Strbuf } from "./strbuf.ts";

if (typeof TextEncoder === "undefined") test_skip_all("strbuf needs TextEncoder");

/** An invariant helper: each check makes the next one safe, so it returns at the first failure. */
function isSound(buffer: Strbuf): boolean {
  if (!check_uint(buffer.len, "<", buffer.buf.length)) return false;
  if (!check_int(buffer.buf[buffer.len] ?? -1, "==", 0)) return false;
  return buffer.alloc === 0
    ? check_uint(buffer.len, "==", 0)
    : check_uint(buffer.len, "<", buffer.alloc);
}

/** A custom check: its failure is placed at the line that calls it. */
const check_content = define_check(
  (buffer: Strbuf, text: string) => isSound(buffer) && check_str(buffer.toString(), text),
);

/** A setup wrapper: gives the body a buffer, and checks that it can be released afterwards. */
function withBuffer(text: string, body: (buffer: Strbuf) => void): void {
  const buffer = new Strbuf();
  buffer.add(text);
  body(buffer);
  isSound(buffer);
  buffer.release();
  check_uint(buffer.alloc, "==", 0);
}

function addsByte(buffer: Strbuf, character: string): void {
  const before = buffer.len;
  buffer.addch(character.charCodeAt(0));
  check_uint(buffer.len, "==", before + 1);
  check_char(buffer.toString().at(-1), "==", character);
}

if (TEST_RUN("a new buffer allocates nothing")) {
  const buffer = new Strbuf();
  check_content(buffer, "");
  check_uint(buffer.alloc, "==", 0);
  check_uint(buffer.avail(), "==", 0);
}

if (TEST_RUN("a hint makes room, so that adding does not move the bytes")) {
  const buffer = new Strbuf(100);
  const memory = buffer.buf;
  check_uint(buffer.avail(), ">=", 100);
  buffer.add("x".repeat(100));
  check_pointer_eq(buffer.buf, memory);
}

for (const character of ["a", "\0"]) {
  TEST(
    () => withBuffer("", (buffer) => addsByte(buffer, character)),
    "addch %j to nothing",
    character,
  );
  TEST(
    () => withBuffer("ab", (buffer) => addsByte(buffer, character)),
    "addch %j to text",
    character,
  );
}

TEST("add keeps a NUL, and addstr stops at it", () =>
  withBuffer("a\0b", (buffer) => {
    buffer.addstr("c\0d");
    check_content(buffer, "a\0bc");
  }),
);

TEST("a buffer can be added to itself", () =>
  withBuffer("ab", (buffer) => {
    buffer.add(buffer.bytes());
    buffer.addf("%d%s", 1, "é");
    check_content(buffer, "abab1é");
    check_uint(buffer.len, "==", 7);
  }),
);

TEST("insert, remove and splice edit in place", () =>
  withBuffer("hello", (buffer) => {
    buffer.insert(0, "oh ");
    check_content(buffer, "oh hello");
    buffer.remove(3, 1);
    check_content(buffer, "oh ello");
    buffer.splice(3, 3, "n");
    check_content(buffer, "oh no");
    check_throws(() => buffer.remove(4, 2), RangeError);
  }),
);

TEST("setlen and reset keep the memory", () =>
  withBuffer("hello", (buffer) => {
    const { alloc } = buffer;
    buffer.setlen(2);
    check_content(buffer, "he");
    check_throws(() => buffer.setlen(alloc), "outside the buffer");
    buffer.reset();
    check_content(buffer, "");
    check_uint(buffer.alloc, "==", alloc);
  }),
);

TEST("detach hands the bytes over", () =>
  withBuffer("hi", (buffer) => {
    const bytes = buffer.detach();
    buffer.add("no");
    check_eq(bytes, Uint8Array.of(0x68, 0x69));
  }),
);

for (const [text, trimmed] of [
  [" \ta b\r\n", "a b"],
  ["  ", ""],
  ["", ""],
] as const) {
  TEST(
    () =>
      withBuffer(text, (buffer) => {
        buffer.trim();
        check_content(buffer, trimmed);
      }),
    "trim %j",
    text,
  );
}

TEST("split keeps each terminator with its piece", () =>
  withBuffer("a,,b,c", (buffer) => {
    check_eq(buffer.split(0x2c).map(String), ["a,", ",", "b,", "c"]);
    check_eq(buffer.split(0x2c, 2).map(String), ["a,", ",b,c"]);
  }),
);

if (TEST_RUN("getline reads LF, CRLF and an unfinished last line")) {
  const input = new TextEncoder().encode("one\r\n\ntwo").values();
  const line = new Strbuf();
  for (const expected of ["one", "", "two"]) {
    if (check(line.getline(input))) check_content(line, expected);
  }
  check(!line.getline(input));
}

test_done();
