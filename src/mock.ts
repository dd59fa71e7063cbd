export { type Clock, type ClockOptions, fake_clock } from "./mock/clock.ts";
export { import_with } from "./mock/import-with.ts";
export { type Spy, spy } from "./mock/spies.ts";
export {
  type Patch,
  spy_on,
  stub,
  stub_getter,
  stub_setter,
  stub_value,
} from "./mock/stubs.ts";
