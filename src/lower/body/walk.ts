import type { Expr, Stmt, Variable } from "../../ir/ast.js";

export interface Visitor {
  expr(expr: Expr, inLambda: boolean): void;
  variable?(variable: Variable): void;
  statement?(statement: Stmt, inLambda: boolean): void;
}

export function walkStatement(statement: Stmt | undefined, visitor: Visitor, inLambda = false): void {
  if (!statement) return;
  visitor.statement?.(statement, inLambda);
  switch (statement.kind) {
    case "block":
      for (const each of statement.body) walkStatement(each, visitor, inLambda);
      return;
    case "expr":
      return walkExpr(statement.expr, visitor, inLambda);
    case "declare":
      for (const declaration of statement.declarations) {
        if (declaration.kind !== "variable") continue;
        visitor.variable?.(declaration);
        walkExpr(declaration.init, visitor, inLambda);
        if (declaration.args) for (const arg of declaration.args) walkExpr(arg, visitor, inLambda);
      }
      return;
    case "if":
      walkExpr(statement.test, visitor, inLambda);
      walkStatement(statement.then, visitor, inLambda);
      return walkStatement(statement.otherwise, visitor, inLambda);
    case "loop":
      walkStatement(statement.init, visitor, inLambda);
      walkExpr(statement.test, visitor, inLambda);
      walkExpr(statement.step, visitor, inLambda);
      return walkStatement(statement.body, visitor, inLambda);
    case "each":
      walkExpr(statement.range, visitor, inLambda);
      return walkStatement(statement.body, visitor, inLambda);
    case "switch":
      walkExpr(statement.test, visitor, inLambda);
      return walkStatement(statement.body, visitor, inLambda);
    case "return":
      return walkExpr(statement.value, visitor, inLambda);
    case "try":
      walkStatement(statement.body, visitor, inLambda);
      for (const handler of statement.handlers) walkStatement(handler.body, visitor, inLambda);
      return walkStatement(statement.finally, visitor, inLambda);
    case "openmp":
      return walkStatement(statement.body, visitor, inLambda || statement.words.includes("parallel"));
  }
}

export function walkExpr(expr: Expr | undefined, visitor: Visitor, inLambda = false): void {
  if (!expr) return;
  visitor.expr(expr, inLambda);
  switch (expr.kind) {
    case "member":
      return walkExpr(expr.object, visitor, inLambda);
    case "index":
      walkExpr(expr.object, visitor, inLambda);
      return walkExpr(expr.index, visitor, inLambda);
    case "call":
    case "new":
      walkExpr(expr.kind === "call" ? expr.callee : expr.placement, visitor, inLambda);
      for (const arg of expr.args) walkExpr(arg, visitor, inLambda);
      return;
    case "unary":
    case "update":
    case "cast":
    case "delete":
    case "throw":
    case "suspend":
      return walkExpr(expr.operand, visitor, inLambda);
    case "binary":
    case "assign":
      walkExpr(expr.left, visitor, inLambda);
      return walkExpr(expr.right, visitor, inLambda);
    case "conditional":
      walkExpr(expr.test, visitor, inLambda);
      walkExpr(expr.then, visitor, inLambda);
      return walkExpr(expr.otherwise, visitor, inLambda);
    case "construct":
      return walkExpr(expr.init, visitor, inLambda);
    case "list":
      for (const item of expr.items) walkExpr(item.value, visitor, inLambda);
      return;
    case "statements":
      return walkStatement(expr.body, visitor, inLambda);
    case "lambda":
      for (const capture of expr.captures) walkExpr(capture.init, visitor, inLambda);
      return walkStatement(expr.body, visitor, true);
  }
}

export function someExpr(root: Expr | undefined, test: (expr: Expr) => boolean): boolean {
  let found = false;
  walkExpr(root, { expr: (expr) => void (found ||= test(expr)) });
  return found;
}

/** The name that a call is written with, without its object. */
export function calledName(expr: Expr): string | undefined {
  return expr.kind === "call" && (expr.callee.kind === "name" || expr.callee.kind === "member")
    ? expr.callee.name
    : undefined;
}
