import type { Language } from "../../ir/unit.js";
import type { GrammarNode } from "./grammar.js";
import { parseText } from "./grammar.js";
import type { Part } from "./parts.js";
import { partText } from "./parts.js";

export const enum Form {
  Operand,
  Call,
  Subscript,
  Member,
  Postfix,
  Prefix,
  Cast,
  Binary,
  Assign,
  Conditional,
  Pointer,
  Reference,
  Array,
  Function,
  Parenthesized,
}

/** The parse of a shape. `first` and `last` count its parts. */
export interface ShapeNode {
  form: Form;
  first: number;
  last: number;
  height: number;
  children: ShapeNode[];
}

export type ShapeKind = "expression" | "declarator";

const forms: ReadonlyMap<string, Form> = new Map([
  ["identifier", Form.Operand],
  ["call_expression", Form.Call],
  ["subscript_expression", Form.Subscript],
  ["field_expression", Form.Member],
  ["update_expression", Form.Postfix],
  ["pointer_expression", Form.Prefix],
  ["cast_expression", Form.Cast],
  ["binary_expression", Form.Binary],
  ["comma_expression", Form.Binary],
  ["assignment_expression", Form.Assign],
  ["conditional_expression", Form.Conditional],
  ["pointer_declarator", Form.Pointer],
  ["reference_declarator", Form.Reference],
  ["array_declarator", Form.Array],
  ["function_declarator", Form.Function],
  ["parenthesized_declarator", Form.Parenthesized],
]);

/** The text around a shape that leaves the grammar one way to read it, and the way down to the shape's node. */
const frames: Record<ShapeKind, { before: string; after: string; path: number[] }> = {
  expression: { before: "return ", after: ";", path: [0, 0] },
  declarator: { before: "extern int ", after: ";", path: [0, 2] },
};

/** Gives nothing if the parts are not a whole expression or declarator. */
export function parseShape(parts: Part[], kind: ShapeKind, language: Language): ShapeNode | undefined {
  const { before, after, path } = frames[kind];
  const partAt: number[] = new Array<number>(before.length).fill(-1);
  let text = before;
  parts.forEach((part, index) => {
    text += partText[part];
    while (partAt.length < text.length) partAt.push(index);
  });
  let node = parseText(text + after, language);
  for (const step of path) node = node?.children[step];
  const tree = node && forms.has(node.type) ? convert(node, partAt) : undefined;
  return tree?.first === 0 && tree.last === parts.length - 1 ? tree : undefined;
}

/** Nodes with no form are the insides of a part, such as a call's empty argument list. */
function convert(node: GrammarNode, partAt: number[]): ShapeNode {
  const children: ShapeNode[] = [];
  let height = 1;
  for (const child of node.children) {
    if (!forms.has(child.type)) continue;
    const converted = convert(child, partAt);
    children.push(converted);
    height = Math.max(height, converted.height + 1);
  }
  return { form: forms.get(node.type)!, first: partAt[node.start], last: partAt[node.end - 1], height, children };
}
