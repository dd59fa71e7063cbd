/**
 * A copy of a set in which each member that is like one of `part` has become that one. As many as
 * can be are paired, since one member may be like several.
 */
export function pairMembers(
  members: Set<unknown>,
  part: Set<unknown>,
  isLike: (member: unknown, wanted: unknown) => boolean,
): Set<unknown> {
  const partners = new Map<unknown, unknown>();
  // A member that is taken is given up if its partner can have another.
  const pair = (wanted: unknown, tried: Set<unknown>): boolean => {
    for (const member of members) {
      if (tried.has(member) || !isLike(member, wanted)) continue;
      tried.add(member);
      if (partners.has(member) && !pair(partners.get(member), tried)) continue;
      partners.set(member, wanted);
      return true;
    }
    return false;
  };
  for (const wanted of part) if (Object(wanted) === wanted) pair(wanted, new Set());
  const paired = new Set(Array.from(members, (member) => partners.get(member) ?? member));
  return paired.size === members.size ? paired : members;
}
