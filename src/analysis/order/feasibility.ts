import type { Core } from "../core.js";
import { threadModel } from "../threads/index.js";
import { callLinks } from "./callbacks.js";
import { carryConditions } from "./conditions.js";
import { holdsOfNesting } from "./gates.js";
import { conflicts, mayBeSame } from "./identity.js";
import type { Nesting } from "./nestings.js";
import { classOfLock } from "./nestings.js";

/** Whether the thread of a nesting can really come to wait, given how its function is called. */
export function canWait(core: Core, nesting: Nesting): boolean {
  const { origin, site, inner, peers } = nesting;
  const { effect } = origin;
  if (!peers && effect.what.recursive && holdsOfNesting(core)(nesting).has(classOfLock(core, inner))) return false;
  if (site !== effect || effect.when.length === 0 || !site.procedure.facts.internal) return true;
  const calls = callLinks(core).into(site.procedure);
  return (
    calls.length === 0 ||
    site.procedure.addressTaken ||
    calls.some(({ binding }) => carryConditions(effect.when, binding, []))
  );
}

/** Whether the lock that one thread waits for can be the one that the other holds, in a mode that keeps it out. */
export function waitsFor(waiter: Nesting, holder: Nesting): boolean {
  if (!conflicts(waiter.inner.mode, holder.outer.mode)) return false;
  return waiter === holder || mayBeSame(waiter.inner.path, holder.outer.path);
}

/** Whether two threads can stand at these nestings at once. */
export function canCoincide(core: Core, a: Nesting, b: Nesting): boolean {
  const holdsOf = holdsOfNesting(core);
  const others = holdsOf(b);
  for (const [id, mode] of holdsOf(a)) {
    const other = others.get(id);
    if (other && conflicts(mode, other)) return false;
  }
  return threadModel(core).canOverlap(a.site, b.site);
}
