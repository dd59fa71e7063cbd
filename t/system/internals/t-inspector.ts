// The shape of what V8's inspector and Node's list of loaded modules give.
import http from "node:http";
import { check, check_eq, check_throws, TEST, test_done, test_when_finished } from "tapcheck";
import {
  privateFields,
  readFieldsOfAll,
  scopesOf,
  slotOf,
} from "../../../src/system/internals/inspector.ts";
import { loadedNodeModules } from "../../../src/system/internals/loaded-modules.ts";

const shared = { name: "shared" };
const { Base, Derived } = new Function(
  "shared",
  "class Base { #a = -0; #method() {} } return { Base, Derived: class extends Base { #b = shared; } }",
)(shared);

TEST("private fields come with those of the base first, and without methods", () =>
  check_eq(privateFields(new Derived()), [
    ["#a", -0],
    ["#b", shared],
  ]),
);

TEST("many objects are read at once, up to one that lacks a field", () => {
  const [whole, into] = [new Derived(), new Map()];
  readFieldsOfAll([whole, new Base()].values(), ["#a", "#b"], into);
  check_eq([...into], [[whole, privateFields(whole)]]);
});

TEST("slots and scopes are there, and a missing one is an error", () => {
  check(slotOf(new Proxy(shared, {}), "Target") === shared);
  check(slotOf(Base.bind(shared), "BoundThis") === shared);
  check(scopesOf(Derived).some((variables) => variables.shared === shared));
  check_throws(() => scopesOf({}), "no [[Scopes]]");
});

TEST("Node's loaded modules are known, and a missing list is an error", () => {
  check(loadedNodeModules().includes(http));
  const list = Object.getOwnPropertyDescriptor(process, "moduleLoadList");
  test_when_finished(() => Object.defineProperty(process, "moduleLoadList", list));
  Object.defineProperty(process, "moduleLoadList", { value: undefined });
  check_throws(loadedNodeModules, "does not tell");
});

test_done();
