import type { Expr } from "../../ir/ast.js";
import type { ShapeNode } from "../shapes/tree.js";
import { Form } from "../shapes/tree.js";
import { Code } from "../tokens/codes.js";
import { operatorWords } from "../tokens/vocabulary.js";
import { readBuiltinCall } from "./builtins.js";
import { readTypeId } from "./declarators.js";
import { memberEnd, memberStart, sketchExpression } from "./expression-shape.js";
import { readArguments } from "./lists.js";
import { readName } from "./names.js";
import { readOperand } from "./operands.js";
import type { Reader } from "./reader.js";
import { MacroLook, macroLook } from "./spelling.js";

type UnaryOperator = Extract<Expr, { kind: "unary" }>["op"];

/** Reads exactly these tokens as one expression. */
export function readExpression(reader: Reader, from: number, to: number): Expr {
  const { stream } = reader;
  // Macros wrap their arguments and results in layer on layer of parentheses.
  while (stream.code(from) === Code.OpenParen && stream.partners[from] === to - 1) {
    if (stream.code(from + 1) === Code.OpenBrace) break;
    from++;
    to--;
  }
  if (to === from + 1 && stream.code(from) <= Code.String) return readOperand(reader, from, to);
  const sketch = sketchExpression(reader, from, to);
  const tree = sketch.parse();
  reader.enter(tree.height);
  const expression = build(reader, tree, sketch.starts, to);
  reader.leave(tree.height);
  return expression;
}

/** Fills a shape's tree with the tokens that its parts stand for. */
function build(reader: Reader, node: ShapeNode, starts: number[], to: number): Expr {
  const { stream } = reader;
  const first = starts[node.first];
  if (node.form === Form.Operand) return readOperand(reader, first, to);
  const at = stream.at(first);
  const { children } = node;
  if (node.form === Form.Prefix && stream.code(first) === Code.Sizeof) return { kind: "opaque", at };
  const inner = build(reader, children[0], starts, to);
  const last = starts[node.last];
  switch (node.form) {
    case Form.Call:
      return readCall(reader, inner, first, last);
    case Form.Member:
      return readMember(reader, inner, last);
    case Form.Subscript:
      return { kind: "index", at, object: inner, index: readExpression(reader, last + 1, stream.partners[last]) };
    case Form.Postfix:
      return { kind: "update", at, op: stream.text(last) as "++" | "--", operand: inner };
    case Form.Prefix:
      return applyPrefix(reader, first, inner);
    case Form.Cast:
      return { kind: "cast", at, type: readTypeId(reader, first + 1, stream.partners[first]), operand: inner };
    case Form.Conditional: {
      const second = build(reader, children[1], starts, to);
      if (children.length === 2) return { kind: "conditional", at, test: inner, otherwise: second };
      return { kind: "conditional", at, test: inner, then: second, otherwise: build(reader, children[2], starts, to) };
    }
    default: {
      const op = operatorAt(reader, starts[children[0].last + 1]);
      const right = build(reader, children[1], starts, to);
      return { kind: node.form === Form.Assign ? "assign" : "binary", at, op, left: inner, right };
    }
  }
}

function operatorAt(reader: Reader, token: number): string {
  const text = reader.stream.text(token);
  return text.length > 1 && reader.isCpp ? (operatorWords.get(text) ?? text) : text;
}

function applyPrefix(reader: Reader, token: number, operand: Expr): Expr {
  const at = reader.stream.at(token);
  switch (reader.stream.code(token)) {
    case Code.Step:
      return { kind: "update", at, op: reader.stream.text(token) as "++" | "--", operand };
    case Code.Divide:
      return { kind: "unary", at, op: "&", operand };
    case Code.Await:
      return { kind: "suspend", at, operand };
    case Code.Delete:
      return { kind: "delete", at, operand };
    default:
      return { kind: "unary", at, op: operatorAt(reader, token) as UnaryOperator, operand };
  }
}

function readMember(reader: Reader, object: Expr, access: number): Expr {
  const from = memberStart(reader, access);
  const { name, args } = readName(reader, from, memberEnd(reader, access));
  const arrow = reader.stream.code(access) === Code.Arrow;
  const member: Expr = { kind: "member", at: reader.stream.at(from), object, name, arrow };
  if (args) member.typeArgs = args;
  return member;
}

function readCall(reader: Reader, callee: Expr, first: number, open: number): Expr {
  const { stream } = reader;
  const at = stream.at(first);
  if (callee.kind !== "name") return { kind: "call", at, callee, args: readArguments(reader, open) };
  const builtin = readBuiltinCall(reader, callee.name, first, open);
  if (builtin) return builtin;
  const args = readArguments(reader, open, macroLook(callee.name) !== MacroLook.None);
  if (stream.code(first) !== Code.Primitive) return { kind: "call", at, callee, args };
  const operand: Expr = args[0] ?? { kind: "number", at, value: 0 };
  return { kind: "cast", at, type: { name: callee.name, pointers: 0 }, operand };
}
