export { type Clock, type ClockOptions, fake_clock } from "./mock/clock.ts";
export { import_with } from "./mock/import-with.ts";
export { type Spy, spy } from "./mock/spies.ts";
export * from "./mock/stubs.ts";
