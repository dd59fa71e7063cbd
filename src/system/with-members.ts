/** An object or function that acts as `target` does, but for these members. `target` stays as it is. */
export function withMembers(target: object, members: Record<string, unknown>): object {
  // A proxy may not hide a member that is frozen.
  const base = Object.isFrozen(target) && typeof target === "object" ? { ...target } : target;
  return new Proxy(base, {
    get: (_, key) => Reflect.get(Object.hasOwn(members, key) ? members : target, key),
  });
}
