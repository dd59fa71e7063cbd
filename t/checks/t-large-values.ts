// The work of a comparison grows with its values, and no faster. It is counted, not timed.
import { Session } from "node:inspector";
import { check_eq, check_int, check_like, TEST, test_done } from "tapcheck";
import { spy_on } from "tapcheck/mock";

let reads = 0;
const member = (id, depth) => {
  const leaf = Object.defineProperty({}, "id", { enumerable: true, get: () => ++reads && id });
  return Array.from({ length: depth }).reduce((inner) => ({ inner }), leaf);
};
const looped = (id) => {
  const owner = { user: member(id, 2) };
  return Object.assign(owner, { self: owner });
};

for (const [name, collect, make, compare = check_eq] of [
  ["a Set", (all) => new Set(all), (id) => member(id, 2)],
  ["a Set of deep members", (all) => new Set(all), (id) => member(id, 20)],
  ["a Set of cycles", (all) => new Set(all), looped],
  ["a Map by its keys", (all) => new Map(all), (id) => [member(id, 3), 0]],
  ["a Map by its values", (all) => new Map(all), (id) => [{}, member(id, 3)]],
  ["a part of a Set", (all) => new Set(all), (id) => member(id, 2), check_like],
  ["a part of a Map", (all) => new Map(all), (id) => [member(id, 2), 0], check_like],
]) {
  TEST(`${name}, in another order`, () => {
    const all = () => Array.from({ length: 400 }, (_, id) => make(id));
    reads = 0;
    compare(collect(all()), collect(all().reverse()));
    check_int(reads, "<", 400 * 40);
  });
}

class Box {
  #content;
  constructor(content) {
    this.#content = content;
  }
  get content() {
    return this.#content;
  }
}
class Crate extends Box {}

TEST("the inspector is not asked about each instance, also of those inside others", () => {
  const connect = spy_on(Session.prototype, "connect");
  const make = () => Array.from({ length: 5000 }, (_, id) => ({ box: new Crate(new Box([id])) }));
  check_eq(make(), make());
  check_int(connect.callCount, "<", 1000);
});

test_done();
