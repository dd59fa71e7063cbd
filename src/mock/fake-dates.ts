// The places where a program can learn the time.
import type { Callable, Fakes } from "./fakes.ts";
import { readBelow, shareLayers } from "./layers.ts";

const RealDate = Date;

interface Temporal {
  Now: { timeZoneId: Callable };
  Instant: { fromEpochMilliseconds: Callable };
}

/** A proxy, since instances of a subclass would equal no real date. */
function fakeConstructor(fakes: Fakes): void {
  const present = (): number[] => [fakes.current()?.now ?? RealDate.now()];
  const value = new Proxy(RealDate, {
    construct: (target, args, derived) =>
      Reflect.construct(target, args.length > 0 ? args : present(), derived),
    apply: () => String(Reflect.construct(RealDate, present())),
  });
  shareLayers(value, RealDate);
  fakes.cover(globalThis, "Date", { value, writable: true });
  fakes.cover(RealDate.prototype, "constructor", { value, writable: true });
  // Whoever kept the real Date can still ask it for the real time.
  fakes.replace(RealDate, "now", ({ time, self, real }) => (self === RealDate ? real() : time.now));
}

function fakeIntl(fakes: Fakes): void {
  const { prototype } = Intl.DateTimeFormat;
  fakes.replace(prototype, "formatToParts", ({ time, args: [date = time.now], real }) =>
    real(date),
  );
  function get(this: unknown): Callable {
    const format = readBelow(layer, this) as Callable;
    return (date = fakes.current()?.now) => format.call(this, date);
  }
  const layer = fakes.cover(prototype, "format", { get });
}

function fakeTemporal(fakes: Fakes, { Now, Instant }: Temporal): void {
  fakes.replace(Now, "instant", ({ time }) => Instant.fromEpochMilliseconds(time.now));
  for (const part of ["zonedDateTime", "plainDateTime", "plainDate", "plainTime"]) {
    fakes.replace(Now, `${part}ISO`, ({ time, args: [zone = Now.timeZoneId()] }) => {
      const zoned = Instant.fromEpochMilliseconds(time.now).toZonedDateTimeISO(zone);
      return part.startsWith("plain") ? zoned[`toP${part.slice(1)}`]() : zoned;
    });
  }
}

/** Fakes `Date`, and the present as `Intl` and `Temporal` see it. */
export function fakeDate(fakes: Fakes): void {
  fakeConstructor(fakes);
  if (globalThis.Intl) fakeIntl(fakes);
  const temporal: Temporal | undefined = Reflect.get(globalThis, "Temporal");
  if (temporal) fakeTemporal(fakes, temporal);
}

/** Fakes `performance.now` and the time that it counts from. */
export function fakePerformance(fakes: Fakes): void {
  const ofNode = process.getBuiltinModule("node:perf_hooks").performance;
  // They differ where a library has put a browser's globals in place.
  for (const owner of new Set([performance, ofNode])) {
    fakes.replace(owner, "now", ({ time }) => time.performance.now());
    fakes.cover(owner, "timeOrigin", { value: fakes.time.now });
  }
}

/** Fakes `process.hrtime` and its `bigint`. */
export function fakeHrtime(fakes: Fakes): void {
  const { bigint } = process.hrtime;
  const fake = fakes.replace(process, "hrtime", ({ time, args }) => time.hrtime(...args));
  Object.assign(fake, { bigint: () => (fakes.current()?.hrtime.bigint ?? bigint)() });
}
