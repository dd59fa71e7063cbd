// What a program loads when it is to run only some of its tests.
export { parseSelector } from "../protocol/selector.ts";
