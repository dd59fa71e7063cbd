import { check_eq, check_int, TEST, test_done } from "tapcheck";
import { PriorityQueue } from "./priority-queue.ts";

// A heap gains a level at each power of two, so the sizes lie on both sides of those.
// biome-ignore format: a table
const CASES: [input: number[], output: number[]][] = [
  [[], []],
  [[7], [7]],
  [[2, 1], [1, 2]],
  [[2, 3, 1], [1, 2, 3]],
  [[4, 3, 2, 1], [1, 2, 3, 4]],
  [[3, 5, 1, 3, 2], [1, 2, 3, 3, 5]],
  [[6, 2, 7, 1, 5, 3, 4], [1, 2, 3, 4, 5, 6, 7]],
  [[1, 2, 3, 4, 5, 6, 7, 0], [0, 1, 2, 3, 4, 5, 6, 7]],
  [[9, 1, 8, 2, 7, 3, 6, 4, 5], [1, 2, 3, 4, 5, 6, 7, 8, 9]],
  [[8, 4, 12, 2, 6, 10, 14, 1, 3, 5, 7, 9, 11, 13, 15], [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]],
  [[1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0], [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1]],
  [[16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0], [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]],
];

function drain<Item>(queue: PriorityQueue<Item>): (Item | undefined)[] {
  return Array.from({ length: queue.size }, () => queue.get());
}

function sorts(input: number[], output: number[]): void {
  const queue = new PriorityQueue<number>((a, b) => a - b);
  for (const item of input) queue.put(item);
  check_int(queue.size, "==", input.length);
  check_eq(queue.peek(), output[0]);
  check_eq(drain(queue), output);
  check_eq(queue.get(), undefined);
}

for (const [input, output] of CASES)
  TEST(() => sorts(input, output), "sorts %d items", input.length);

TEST("equal items leave in the order that they came", () => {
  const queue = new PriorityQueue<string>((a, b) => a.length - b.length);
  for (const word of ["pear", "fig", "plum", "yam", "kiwi"]) queue.put(word);
  check_eq(drain(queue), ["fig", "yam", "pear", "plum", "kiwi"]);
});

test_done();
