// A guard template, whose bodies cannot show what they do since they call methods of a type parameter.
import type { Expr, FunctionDeclaration, Variable } from "../../ir/ast.js";
import { read } from "../body/expressions.js";
import type { Frame } from "../body/frame.js";
import { dereference } from "../body/places.js";
import { lastName } from "../names/symbols.js";
import type { Type } from "../names/types.js";
import { isPointer, recordOf } from "../names/types.js";
import { callMember } from "./call.js";
import { siteOf } from "./site.js";

/** The method that a body calls, if it does nothing else. */
function onlyCall({ body }: FunctionDeclaration): string | undefined {
  const expr: Expr | undefined =
    body?.body.length === 1 && body.body[0].kind === "expr" ? body.body[0].expr : undefined;
  return expr?.kind === "call" && expr.args.length === 0 && expr.callee.kind === "member"
    ? expr.callee.name
    : undefined;
}

/**
 * Lowers `Guard<T> name(lock)` as the call that its constructor makes now, and that of its destructor at the end of the
 * scope. False if the class does more than that.
 */
export function declareTemplateGuard(frame: Frame, type: Type, { args, init, at }: Variable): boolean {
  const declaration = recordOf(type)?.declaration;
  const given = args ?? (init?.kind === "list" ? init.items.map(({ value }) => value) : []);
  if (!declaration?.templateParams || declaration.clauses || given.length !== 1) return false;
  const methods = declaration.members.filter(
    (member): member is FunctionDeclaration => member.kind === "function" && !!member.body,
  );
  const constructor = methods.find(({ name }) => name === lastName(declaration.name));
  const destructor = methods.find(({ name }) => name[0] === "~");
  if (
    methods.length !== 2 ||
    !constructor ||
    !destructor ||
    !declaration.templateParams.includes(constructor.params[0]?.type.name)
  )
    return false;
  const [enter, leave] = [onlyCall(constructor), onlyCall(destructor)];
  if (!enter || !leave) return false;

  const operand = read(frame, given[0]);
  const lock = isPointer(operand.type) ? dereference(operand, true) : operand;
  callMember(frame, lock, siteOf(at, enter, [], null));
  frame.onExit(true, (end) => {
    const { targets } = frame;
    frame.targets = {};
    callMember(frame, lock, siteOf(end, leave, [], null));
    frame.targets = targets;
  });
  return true;
}
