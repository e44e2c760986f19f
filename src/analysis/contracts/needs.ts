// What each op needs of the locks, by an annotation, an assertion or a wait.
import type { Mode } from "../../ir/clauses.js";
import type { Contract, Declared } from "../../ir/facts.js";
import type { AccessOp } from "../../ir/ops.js";
import type { DataKey, Path } from "../../ir/path.js";
import { GUARD_LOCK, isIndirectStep, isWithin, pathOfValue, POINTEE, RESULT, rootOf, THIS } from "../../ir/path.js";
import type { Place } from "../../ir/place.js";
import { includes } from "../../ir/range.js";
import type { Binding } from "../../link/binding.js";
import { bindingOf, substitute } from "../../link/binding.js";
import { addTo } from "../../link/definitions.js";
import type { CallSite, Procedure } from "../../link/program.js";
import type { Core } from "../core.js";
import { substituteKey } from "../paths/conditions.js";

export interface Need {
  kind: "access" | "read-only" | "interlocked" | "required" | "wait" | "excluded" | "no-locks";
  procedure: Procedure;
  op: number;
  /** None: any lock. */
  lock?: Path;
  mode: Mode;
  data?: Path;
  write?: boolean;
  callee?: string;
  /** The function states it of itself, so only a caller can be at fault. */
  stated?: true;
  declared?: Place & { spelling: string };
}

type DataRule = Extract<Declared, { data: DataKey }>;

export function needsOf(core: Core): Need[] {
  const rules = new Map<DataKey, DataRule[]>();
  const coverers = new Map<DataKey, Extract<Declared, { kind: "covers" }>>();
  for (const declared of core.program.declared) {
    if ("data" in declared) addTo(rules, declared.data, declared);
    else if (declared.kind === "covers") coverers.set(declared.covered, declared);
  }

  const needs: Need[] = [];
  for (const procedure of core.program.procedures) {
    const guardedParameters = procedure.contracts.filter(({ kind, lock }) => kind === "guarded-parameter" && lock !== undefined);
    const hasDataRules = rules.size > 0 || guardedParameters.length > 0;
    procedure.facts.ops.forEach((op, index) => {
      const base = { procedure, op: index };
      const access = (path: Path, write: boolean, how?: AccessOp["how"]): Need[] =>
        accessNeeds({ ...base, kind: "access", mode: "any", data: path, write }, how, rules, guardedParameters);
      switch (op.op) {
        case "access":
          if (hasDataRules) needs.push(...access(op.path, op.write, op.how));
          break;
        case "assign":
          // A reference that is returned lets the caller at the data.
          if (hasDataRules && op.to === RESULT && typeof op.value === "string" && op.value[0] === "&" && procedure.facts.returnsReference) {
            needs.push(...access(pathOfValue(op.value) as Path, false).filter(({ kind }) => kind === "access"));
          }
          break;
        case "protected":
          needs.push(...access(op.data, false).map((need): Need => ({ ...need, kind: "required", stated: true })));
          break;
        case "wait":
          if (op.lock ?? op.condition) needs.push({ ...base, kind: "wait", mode: "any", lock: op.lock ?? op.condition + GUARD_LOCK });
          break;
        case "assert-held":
          if (op.checked) needs.push({ ...base, kind: op.lock === undefined ? "no-locks" : op.negated ? "excluded" : "required", lock: op.lock, mode: op.mode, stated: true });
          break;
        case "acquire": {
          const cover = coverers.size > 0 ? coverers.get(core.locks.classOf(core.locks.resolve(op.lock)) ?? "") : undefined;
          if (cover) needs.push({ ...base, kind: "required", mode: "any", lock: cover.lock[0] === ":" ? cover.lock : `?|${cover.lock}`, declared: cover });
        }
      }
    });
    for (const site of procedure.calls) {
      for (const contract of site.certain ? site.targets[0].contracts : core.program.contractsOf(site.op.callee)) {
        const need = callNeed(site, contract);
        if (need) needs.push(need);
      }
    }
  }
  return needs;
}

function callNeed({ caller, index, op, targets }: CallSite, contract: Contract): Need | undefined {
  const { kind, lock, mode, dialect } = contract;
  // sparse never resolves the lock that an annotation names, so many are out of date.
  if ((kind !== "requires" && kind !== "excludes" && kind !== "requires-no-locks") || dialect === "sparse") return undefined;
  const binding = bindingOf(op, caller.facts, targets[0]?.facts);
  if ((lock === undefined && kind !== "requires-no-locks") || !applies(contract, binding)) return undefined;
  return {
    kind: kind === "requires" ? "required" : kind === "excludes" ? "excluded" : "no-locks",
    procedure: caller,
    op: index,
    lock: lock && substitute(lock, binding),
    mode,
    callee: op.callee,
    declared: contract,
  };
}

function applies({ when = [], vague }: Contract, binding: Binding): boolean {
  return !vague && when.every(({ key, range }) => {
    const value = substituteKey(key, binding);
    return typeof value !== "string" && includes(range, value);
  });
}

function accessNeeds(access: Need, how: AccessOp["how"], rules: ReadonlyMap<DataKey, DataRule[]>, parameters: readonly Contract[]): Need[] {
  const path = access.data as Path;
  const needs = parameters
    .filter(({ other }) => isWithin(path, other as Path))
    .map((declared): Need => ({ ...access, lock: declared.lock, declared }));
  // A method or a reference may only read, whatever its constness.
  const writes = !!access.write && how !== "method" && how !== "reference";
  const steps = path.split("|");
  let isBehindPointer = false;
  for (let index = steps.length - 1; index >= 0; index--) {
    const isPointee = index < steps.length - 1 && isIndirectStep(steps[index]);
    const stated = (rules.get(steps[index]) ?? []).filter(({ within }) => within === undefined || within === steps[0]);
    const covering = isBehindPointer ? [] : stated.filter((rule) => (rule.kind === "guard" && !!rule.pointee) === (isPointee && !steps[index].endsWith("&")));
    isBehindPointer ||= isPointee || (steps[index] === POINTEE && !isIndirectStep(steps[index - 1]));
    if (covering.length === 0) continue;
    const protections = covering.filter(({ kind }) => kind !== "readable-unlocked");
    const isReadable = protections.length < covering.length;
    // In LockLint the last note on a datum wins; elsewhere each guard counts.
    for (const declared of protections.filter((rule) => rule.dialect !== "locklint" || rule === protections.at(-1))) {
      const need = { ...access, write: writes, declared };
      if (declared.kind === "interlocked" && how !== "marked" && how !== "reference") needs.push({ ...need, kind: "interlocked" });
      else if (declared.kind === "read-only" && writes) needs.push({ ...need, kind: "read-only" });
      else if (declared.kind === "guard" && (writes || !(declared.writesOnly || isReadable)) && (how !== "marked" || declared.dialect === "clang")) {
        const isOwn = declared.lock !== undefined && rootOf(declared.lock) === THIS;
        const lock = isOwn ? steps.slice(0, index).join("|") + declared.lock?.slice(THIS.length) : declared.lock;
        needs.push({ ...need, lock, mode: writes && declared.dialect !== "sal" ? "exclusive" : "any" });
      }
    }
    if (protections.length > 0) break;
  }
  return needs;
}
