// Mocks are global, so they must be gone before a test starts that is not their owner's.
import type { Group, Test } from "../state.ts";

/** Has `undo` run as soon as the owner's mocks could reach another test. It must not throw. */
export function undoWithOwner(owner: Test | Group, undo: () => void): void {
  const earlier = owner.unpatch;
  owner.file.patching.add(owner);
  owner.unpatch = () => {
    owner.file.patching.delete(owner);
    undo();
    earlier?.();
  };
}
