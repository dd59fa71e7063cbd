/** What `check_like` may ask of a value: any of its keys, at any depth. */
export type Part<Value> = unknown extends Value ? object : Some<NonNullable<Value>>;

type Some<Value> = Value extends (...args: never[]) => unknown
  ? Value
  : Value extends ReadonlyMap<infer Key, infer Item>
    ? ReadonlyMap<Key, Some<Item>> | { size: number }
    : Value extends ReadonlySet<infer Member>
      ? ReadonlySet<Some<Member>> | { size: number }
      : Value extends readonly (infer Item)[]
        ? readonly Some<Item>[] | { length: number; [index: number]: Some<Item> }
        : Value extends object
          ? keyof Value extends never
            ? object
            : { [Key in keyof Value]?: Some<Value[Key]> }
          : Value;
