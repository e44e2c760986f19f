// Finds out what a call calls.
import type { Expr } from "../../ir/ast.js";
import type { Path } from "../../ir/path.js";
import { functionOfValue, pathOfValue } from "../../ir/path.js";
import type { Position } from "../../ir/place.js";
import type { Calls, CallModel } from "../../models/library.js";
import { noteAccess } from "../body/accesses.js";
import { evaluate, lowerCast, typeIn } from "../body/expressions.js";
import type { Frame } from "../body/frame.js";
import type { Operand } from "../body/operand.js";
import { computed, NOTHING, pathOf } from "../body/operand.js";
import { addressOf, dereference, memberOf, objectOf, operandOf } from "../body/places.js";
import { functionKey } from "../names/keys.js";
import { clauseOf } from "../names/shapes.js";
import type { Entity, FunctionSymbol } from "../names/symbols.js";
import { lastName, qualifierOf } from "../names/symbols.js";
import { elementOf, isDirect, isScalar, modelOf, pointerTo, recordOf, undeclaredType } from "../names/types.js";
import { applyModel } from "./effects.js";
import { callGuardMethod } from "./guards.js";
import { callByName, callFunction, callPointer, callUnresolved } from "./invocation.js";
import { callLibraryMethod } from "./library-methods.js";
import { construct } from "./objects.js";
import type { Site } from "./site.js";
import { siteOf, withSelf } from "./site.js";

export function keyOf(frame: Frame, symbol: FunctionSymbol): string {
  const { keys } = frame.home.unit;
  let key = keys.get(symbol);
  if (key === undefined) keys.set(symbol, (key = functionKey(frame.resolver, symbol)));
  return key;
}

export function functionsIn(entities: readonly Entity[] | undefined): FunctionSymbol[] {
  return entities?.filter((entity) => entity.kind === "function") ?? [];
}

export function fittingModel(models: CallModel | CallModel[], count: number): CallModel | undefined {
  if (!Array.isArray(models)) return (models.arity ?? count) === count ? models : undefined;
  return models.find((model) => (model.arity ?? count) === count);
}

export function methodModel(methods: Calls | undefined, name: string, count: number): CallModel | undefined {
  return methods && Object.hasOwn(methods, name) ? fittingModel(methods[name], count) : undefined;
}

export function lowerCall(frame: Frame, expr: Extract<Expr, { kind: "call" }>, into?: Path | null): Operand {
  const { callee, args } = expr;
  if (callee.kind !== "name" && callee.kind !== "member")
    return callValue(frame, evaluate(frame, callee), siteOf(expr.at, "", args, into));
  const site = siteOf(callee.at, callee.name, args, into);
  site.typeArgs = callee.typeArgs?.map((arg) => typeIn(frame, arg));
  if (callee.kind === "member") return callMember(frame, objectOf(frame, callee), site);
  return callNamed(frame, site);
}

function callNamed(frame: Frame, site: Site): Operand {
  const { name, args, at, into } = site;
  const entities = frame.resolver.values(name, frame.scope);
  const first = entities.at(0);
  if (first?.kind === "model-function") {
    const model = fittingModel(first.models, args.length);
    if (model) return applyModel(frame, model, site);
  }
  const functions = functionsIn(entities);
  if (functions.length > 0) {
    const owner = functions[0].scope.record;
    const self =
      frame.self && owner && frame.resolver.derivesFrom(elementOf(frame.self.type), owner.key) ? frame.self : undefined;
    return callFunction(frame, functions, site, self && dereference(self, true));
  }
  if (first && first.kind !== "model-function") return callValue(frame, operandOf(frame, entities, name), site);

  const type = frame.isCpp
    ? (frame.resolver.declaredType(name, frame.scope, site.typeArgs) ?? undeclaredType(name))
    : undefined;
  if (type && (isScalar(type) || type.pointers > 0) && args.length === 1)
    return lowerCast(frame, type, args[0] as Expr, into);
  if (type && (type.record || type.model || isScalar(type))) return construct(frame, type, args, at, into ?? undefined);
  // A method that the class inherits from a library's.
  const self = frame.self && dereference(frame.self, true);
  const inherited = self && methodModel(self.type.model?.methods, lastName(name), args.length);
  if (inherited) return applyModel(frame, inherited, withSelf(site, self));
  return callUnresolved(frame, site);
}

export function callMember(frame: Frame, object: Operand, site: Site): Operand {
  const name = lastName(site.name);
  const qualifier = qualifierOf(site.name);
  const owner = (qualifier && frame.resolver.declaredType(qualifier, frame.scope)) || object.type;
  const member = frame.resolver.member(owner, name[0] === "~" ? "(destructor)" : name);
  const functions = functionsIn(member?.entities);
  if (functions.length > 0) {
    const guarded = clauseOf(object.type.record, "guard-type") && callGuardMethod(frame, object, functions, site);
    return guarded || callFunction(frame, functions, site, object, member?.owner);
  }
  if (member || (!frame.isCpp && !object.type.model)) return callValue(frame, memberOf(frame, object, name), site);
  const model = methodModel(modelOf(object.type)?.methods, name, site.args.length);
  if (model) return applyModel(frame, model, withSelf(site, object));
  return callLibraryMethod(frame, object, name, site) ?? callByName(frame, object, name, site);
}

/** Calls a function pointer, a closure or a function object. */
export function callValue(frame: Frame, callable: Operand, site: Site): Operand {
  // An array cannot be called, so it is a model's stand-in for a lazy global, which gives its own address.
  if (callable.type.array && !callable.type.callable) return callable;
  const method = recordOf(callable.type) && frame.resolver.member(callable.type, "operator()");
  if (method) return callFunction(frame, functionsIn(method.entities), site, callable, method.owner);
  noteAccess(frame, callable, site.at, false);
  const args = callable.bound ? [...callable.bound, ...site.args] : site.args;
  return callPointer(frame, functionOfValue(callable.value), pathOfValue(callable.value), callable.type, {
    ...site,
    args,
  });
}

/** Calls an overloaded operator, if the object's class has it. */
export function callOperator(
  frame: Frame,
  object: Operand,
  name: string,
  args: Expr[],
  at: Position,
): Operand | undefined {
  const member = frame.resolver.member(object.type, name);
  const functions = functionsIn(member?.entities).filter(({ declaration }) => {
    return declaration.params.length === args.length && !declaration.defaulted && !declaration.deleted;
  });
  return functions.length > 0
    ? callFunction(frame, functions, siteOf(at, name, args), object, member?.owner)
    : undefined;
}

/** `cleanup(f)` passes the variable's address. A library's release takes the lock that the variable points at. */
export function lowerCleanupCall(frame: Frame, name: string, variable: Operand, at: Position): void {
  const isModelled = frame.resolver.values(name, frame.scope)[0]?.kind === "model-function";
  const argument =
    isModelled && !isDirect(variable.type)
      ? variable
      : variable.place === undefined
        ? computed(pointerTo(variable.type), variable.value === null ? NOTHING.value : `&${pathOf(variable)}`)
        : addressOf(variable, pointerTo(variable.type));
  const { targets } = frame;
  frame.targets = {};
  callNamed(frame, siteOf(at, name, [argument], null));
  frame.targets = targets;
}
