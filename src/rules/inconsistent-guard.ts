import type { Doubt, Lapse, UnguardedUse, Use } from "../analysis/guards/index.js";
import { unguardedUses } from "../analysis/guards/index.js";
import type { TraceStep } from "../ir/finding.js";
import { spellData, spellPath } from "../link/spelling.js";
import { callSteps, placeOf, remarkAt, spellHold, traceTo } from "./guard-trace.js";
import type { Report, Rule } from "./rule.js";

const MAX_RELATED = 5;

const DOUBTS: Partial<Record<Doubt, string>> = {
};

export const inconsistentGuard: Rule = {
  id: "inconsistent-guard",
  run: (analysis) => unguardedUses(analysis).map(report),
};

function report({ discipline, lapse, doubts, others }: UnguardedUse): Report {
  const { example, guarded, lapses, datum } = discipline;
  const guard = example.holds.find((hold) => hold.lock === discipline.lock && hold.path !== undefined);
  const lock = guard && discipline.bond === "sibling" ? spellData(discipline.lock) : spellData(discipline.lock);
  const { name } = lapse.procedure.facts;
  const callee = lapse.calls.length > 0 ? ` through a call to '${lapse.calls[0].targets[0].facts.name}'` : "";
  const evidence = `'${lock}' is held at ${guarded.length} of ${guarded.length + lapses.length} accesses`;
  const weakness = doubts.map((doubt) => `, but ${DOUBTS[doubt] ?? doubt}`).join("");
  return {
    level: doubts.length > 0 ? "note" : undefined,
    message: `${describe(lapse.access)} in '${name}'${callee} ${lack(lapse, lock)}; ${evidence}${weakness}`,
    place: placeOf(lapse),
    function: name,
    subject: datum.id.split("|").filter((step) => step[0] !== "~").map(spellData).join("."),
    trace: trace(lapse, lock),
    related: [
      remarkAt(example, `${describe(example)} with '${lock}' held, in '${example.procedure.facts.name}'`),
      ...others.slice(0, MAX_RELATED).map((other) => remarkAt(other, `${describe(other.access)} here too`)),
    ],
  };
}

function describe({ path, procedure, write }: Use): string {
  return `'${spellPath(path, procedure)}' is ${write ? "written" : "read"}`;
}

function lack({ instead, procedure }: Lapse, lock: string): string {
  if (!instead) return "without its lock";
  const held = spellHold(instead.hold, procedure);
  if (instead.kind === "shared") return `with '${held}' held only for reading`;
  return instead.kind === "other-object" ? `under '${held}', another object's lock` : `under '${held}', not '${lock}'`;
}

function trace({ exposure, procedure, instead, calls, access }: Lapse, lock: string): TraceStep[] {
  const site = instead?.hold.site;
  const how = instead?.hold.exclusive ? "acquired" : "acquired shared";
  const taken = instead && site !== undefined
    ? [remarkAt({ procedure, index: site }, `'${spellHold(instead.hold, procedure)}' is ${how}`)]
    : [];
  const steps = [...traceTo(exposure, procedure, taken), ...callSteps(calls, access.procedure, exposure.calls.length)];
  let depth = exposure.calls.length + calls.length;
  let use: Use = access;
  for (; use.via; use = use.via) {
    steps.push({ ...remarkAt(use, `'${use.via.procedure.facts.name}' is called`), depth: depth++ });
  }
  const without = instead?.kind === "shared" ? "while other readers can run" : `without '${lock}'`;
  return [...steps, { ...remarkAt(use, `${describe(use)} ${without}`), depth }];
}
