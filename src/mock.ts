export { type Clock, type ClockOptions, fake_clock } from "./mock/clock.ts";
export {
  type Patch,
  type Spy,
  spy,
  spy_on,
  stub,
  stub_getter,
  stub_setter,
  stub_value,
} from "./mock/spies.ts";
