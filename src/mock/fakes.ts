// Stands functions that follow a fake clock in the place of real ones.
import { addLayer, type Layer, readBelow } from "./layers.ts";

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
export class Fakes {
  readonly name: string;
  readonly time: Time;
  private readonly live: Time[];
  private readonly removals: (() => void)[] = [];

  constructor(name: string, time: Time) {
    this.name = name;
    this.time = time;
    this.live = clocks.get(name) ?? [];
    clocks.set(name, this.live);
    this.live.push(time);
  }

  /**
   * The clock in place now, if any. A module that is loaded under a clock may keep a fake for
   * ever, so a fake asks this at each call.
   */
  current(): Time | undefined {
    return this.live.at(-1);
  }

  /** Patches a property. */
  cover(owner: object, key: string, describe: (layer: Layer) => PropertyDescriptor): void {
    this.removals.push(addLayer(owner, key, describe));
  }

  /** Replaces a function with one that does `behaviour` under a clock, and is otherwise real. */
  replace(owner: object, key: string, behaviour: (call: Call) => unknown): Callable {
    const current = (): Time | undefined => this.current();
    let covering: Layer;
    function fake(this: unknown, ...args: unknown[]): unknown {
      const real: Callable = (...given) =>
        Reflect.apply(readBelow(covering) as Callable, this, given);
      const time = current();
      return time ? behaviour({ time, args, self: this, real }) : real(...args);
    }
    this.cover(owner, key, (layer) => {
      covering = layer;
      return { value: Object.defineProperty(fake, "name", { value: key }), writable: true };
    });
    return fake;
  }

  /** Takes it all away. */
  remove(): void {
    this.live.splice(this.live.indexOf(this.time), 1);
    for (const remove of this.removals.reverse()) remove();
  }
}
