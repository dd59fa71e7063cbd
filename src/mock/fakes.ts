// Stands functions that follow a fake clock in the place of real ones.
import { ensure } from "../system/maps.ts";
import { addLayer, type Layer, layerOver, readBelow } from "./layers.ts";

// biome-ignore lint/suspicious/noExplicitAny: these stand in for functions of every signature
export type Callable = (...args: any[]) => any;

/** The kinds of timer, as their functions' names end. */
export type TimerKind = "Timeout" | "Interval" | "Immediate";

/** As much of the library's clock as the fakes use. */
export type Time = Record<`${"set" | "clear"}${TimerKind}`, Callable> & {
  now: number;
  hrtime: Callable & { bigint: Callable };
  performance: { now: Callable };
};

/** One call of a fake. `real` makes it, with any arguments, as if there were no fake. */
interface Call {
  time: Time;
  args: Parameters<Callable>;
  self: unknown;
  real: Callable;
}

/** The clocks in place for each name that `toFake` takes, oldest first. */
const clocks = new Map<string, Time[]>();

/** What one clock has put in place for one name of `toFake`. */
export type Fakes = ReturnType<typeof startFakes>;

/** Makes a clock the one in place for a name. It has no fakes yet. */
export function startFakes(name: string, time: Time) {
  const live = ensure(clocks, name, () => []);
  const removals: (() => void)[] = [];
  live.push(time);

  /** A module that is loaded under a clock may keep a fake for ever, so it asks at each call. */
  const current = (): Time | undefined => live.at(-1);

  /** Patches a property. */
  function cover(owner: object, key: string, patch: PropertyDescriptor): Layer {
    const layer = layerOver(owner, key);
    removals.push(addLayer(layer, patch));
    return layer;
  }

  /** Replaces a function with one that does `behaviour` under a clock, and is otherwise real. */
  function replace(owner: object, key: string, behaviour: (call: Call) => unknown): Callable {
    function fake(this: unknown, ...args: unknown[]): unknown {
      const real: Callable = (...given) => Reflect.apply(readBelow(layer) as Callable, this, given);
      const time = current();
      return time ? behaviour({ time, args, self: this, real }) : real(...args);
    }
    const layer = cover(owner, key, { value: fake, writable: true });
    return Object.defineProperty(fake, "name", { value: key });
  }

  /** Takes it all away. */
  function remove(): void {
    live.splice(live.indexOf(time), 1);
    for (const removal of removals.reverse()) removal();
  }

  return { name, time, current, cover, replace, remove };
}
