export { test_when_finished } from "./fixtures/clean-ups.ts";
