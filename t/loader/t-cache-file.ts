// The file that holds the cache: what was put is got, or is missing, and is never wrong.
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { check, check_eq, check_int, TEST, test_done, test_tmpdir } from "tapcheck";
import { CacheFile } from "../../src/loader/cache-file.ts";
import { check_property } from "../lib/property.ts";

const textsOf = (cache, key) => cache.get(key)?.map(String);
const KEYS = ["a", "b", "é\0c", ""];
const entry = fc.tuple(fc.constantFrom(...KEYS), fc.array(fc.string(), { maxLength: 3 }));

TEST("writers that take turns, and compact, see each other's latest entries", () => {
  const file = path.join(test_tmpdir(), "new", "cache");
  const writers = [new CacheFile(file), new CacheFile(file)];
  const latest = new Map();
  const step = fc.tuple(fc.nat(1), fc.array(entry, { maxLength: 3 }), fc.boolean());
  check_property(100, [step], ([who, entries, compacts]) => {
    const [writer, reader] = [writers[who], writers[1 - who]];
    writer.put(entries);
    if (compacts) writer.compact();
    for (const [key, parts] of entries) latest.set(key, [...parts]);
    reader.refresh();
    return [KEYS.map((key) => textsOf(reader, key)), KEYS.map((key) => latest.get(key))];
  });
});

TEST("damage to any byte, or a cut at any length, loses entries and changes none", () => {
  const file = path.join(test_tmpdir(), "cache");
  const cache = new CacheFile(file);
  cache.put([["a", ["one", "two"]]]);
  cache.put([["b", ["three"]]]);
  const whole = fs.readFileSync(file);
  const seen = new Set();
  for (let at = 0; at < whole.length; at++) {
    for (const bytes of [whole.with(at, whole[at] ^ 0x41), whole.subarray(0, at)]) {
      fs.rmSync(file);
      fs.writeFileSync(file, bytes);
      cache.refresh();
      seen.add(`${textsOf(cache, "a")} ${textsOf(cache, "b")}`);
    }
  }
  check_eq([...seen].sort(), ["one,two undefined", "undefined three", "undefined undefined"]);
});

TEST("a torn write makes it untidy, and compacting lets later entries be found again", () => {
  const file = path.join(test_tmpdir(), "cache");
  const cache = new CacheFile(file);
  cache.put([["a", ["one"]]]);
  check(!cache.isUntidy);
  fs.appendFileSync(file, "torn");
  cache.put([["b", ["two"]]]);
  check_eq(textsOf(cache, "b"), undefined);
  check(cache.isUntidy);
  cache.compact();
  cache.put([["b", ["three"]]]);
  check_eq([textsOf(cache, "a"), textsOf(cache, "b")], [["one"], ["three"]]);
});

TEST("an entry that is replaced again and again does not make it grow", () => {
  const file = path.join(test_tmpdir(), "cache");
  const cache = new CacheFile(file);
  for (let count = 0; count < 100; count++) {
    cache.put([["a", ["x".repeat(1000)]]]);
    if (cache.isUntidy) cache.compact();
  }
  check_int(fs.statSync(file).size, "<", 10_000);
});

TEST("a reader keeps what it had when the file is replaced, until it refreshes", () => {
  const file = path.join(test_tmpdir(), "cache");
  const writer = new CacheFile(file);
  writer.put([["a", ["old"]]]);
  const reader = new CacheFile(file);
  writer.put([["a", ["new"]]]);
  writer.compact();
  check_eq(textsOf(reader, "a"), ["old"]);
  reader.refresh();
  check_eq(textsOf(reader, "a"), ["new"]);
});

test_done();
