import type { Resolver } from "./resolver.js";
import type { FunctionSymbol } from "./symbols.js";
import type { Type } from "./types.js";
import { isCallable, isPointer, isSameType, isScalar, UNKNOWN_TYPE } from "./types.js";

export interface Argument {
  type: Type;
  /** The literal zero, which may be a null pointer. */
  isZero: boolean;
  isRvalue: boolean;
}

export interface CallShape {
  args: readonly Argument[];
  /** The last argument is a pack expansion, so the count is not known. */
  expands: boolean;
  onConst: boolean;
}

const IMPOSSIBLE = -100;

/** The one function that fits best. A tie between different functions gives none: unknown is not wrong. */
export function chooseOverload(
  resolver: Resolver,
  candidates: FunctionSymbol[],
  call: CallShape,
): FunctionSymbol | undefined {
  if (candidates[0]?.source.language === "c") return candidates.find((each) => each.declaration.body) ?? candidates[0];
  let viable = candidates.filter((candidate) => acceptsCount(candidate, call));
  if (call.expands && viable.some(hasPack)) viable = viable.filter(hasPack);
  if (viable.length === 0 || (viable.length === 1 && candidates.length === 1)) return viable[0];

  const scored = viable.map((symbol) => {
    const params = resolver.parameterTypes(symbol);
    const fits = call.args.map((arg, index) => fit(resolver, arg, params[index] ?? UNKNOWN_TYPE));
    const constness = !!symbol.declaration.const === call.onConst ? 0.25 : 0;
    const generic = symbol.declaration.templateParams ? -0.125 : 0;
    return { symbol, params, score: fits.reduce((sum, each) => sum + each, constness + generic) };
  });
  const top = Math.max(...scored.map((each) => each.score));
  const best = scored.filter((each) => each.score === top);
  const isOneFunction = best.every(({ params }) => sameTypes(params, best[0].params));
  if (!isOneFunction || (top < IMPOSSIBLE / 2 && viable.length > 1)) return undefined;
  return (best.find((each) => each.symbol.declaration.body) ?? best[0]).symbol;
}

export function sameTypes(a: readonly Type[], b: readonly Type[]): boolean {
  return a.length === b.length && a.every((type, index) => isSameType(type, b[index]));
}

function hasPack({ declaration }: FunctionSymbol): boolean {
  return declaration.params.some((param) => param.pack);
}

function acceptsCount(symbol: FunctionSymbol, { args, expands }: CallShape): boolean {
  const { params, variadic, deleted } = symbol.declaration;
  if (deleted) return false;
  if (!expands && args.length === params.length) return true;
  const required = params.filter((param) => !param.init && !param.pack).length;
  const atMost = variadic || hasPack(symbol) ? Infinity : params.length;
  return expands ? args.length - 1 <= atMost : args.length >= required && args.length <= atMost;
}

function fit(resolver: Resolver, arg: Argument, param: Type): number {
  const { type } = arg;
  if (isSameType(type, param) && type.name !== "") {
    const writable = param.reference && !param.const;
    return 4 + (writable === (!arg.isRvalue && !type.const) ? 0.03 : 0);
  }
  if (isCallable(type) && isCallable(param)) return 3;
  if (arg.isZero && param.pointers > 0) return 2;
  const argPoints = type.pointers > 0 || type.array;
  const paramPoints = param.pointers > 0 || param.array;
  if (argPoints === paramPoints && resolver.derivesFrom(type, param.name)) return 3;
  if (isScalar(type) && isScalar(param)) return param.base === "enum" ? IMPOSSIBLE : 2;
  if ((type.base === "unknown" && !argPoints) || (param.base === "unknown" && !paramPoints)) return 1;
  if (argPoints && paramPoints)
    return param.base === "void" || type.base === "unknown" || param.base === "unknown" ? 1 : IMPOSSIBLE;
  if (isPointer(type) && param.base === "bool") return 0;
  // A class may convert from anything, or to anything.
  return (param.record || param.model) && !paramPoints ? 0 : type.record && !argPoints ? -1 : IMPOSSIBLE;
}
