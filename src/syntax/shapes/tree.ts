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

/** Forms that start with a part of their own. */
const openingForms: ReadonlySet<Form> = new Set([
  Form.Prefix,
  Form.Cast,
  Form.Pointer,
  Form.Reference,
  Form.Parenthesized,
]);

/** Forms that end with a part of their own. */
const closingForms: ReadonlySet<Form> = new Set([
  Form.Operand,
  Form.Call,
  Form.Subscript,
  Form.Member,
  Form.Postfix,
  Form.Array,
  Form.Function,
  Form.Parenthesized,
]);

/** The text around a shape that leaves the grammar one way to read it, and the way down to the shape's node. */
const frames: Record<ShapeKind, { before: string; after: string; path: number[] }> = {
  expression: { before: "return ", after: ";", path: [0, 0] },
  declarator: { before: "extern int ", after: ";", path: [0, 2] },
};

/** Gives nothing if the parts are not a whole expression or declarator. */
export function parseShape(parts: Part[], kind: ShapeKind, language: Language): ShapeNode | undefined {
  const { before, after, path } = frames[kind];
  let node = parseText(before + parts.map((part) => partText[part]).join("") + after, language);
  for (const step of path) node = node?.children[step];
  const tree = node && forms.has(node.type) ? align(node, 0) : undefined;
  return tree?.last === parts.length - 1 ? tree : undefined;
}

/** Finds the parts that a node covers, given its first: its form says how many stand around its children. */
function align(node: GrammarNode, first: number): ShapeNode {
  const form = forms.get(node.type)!;
  // Nodes with no form are the insides of a part, such as a call's empty argument list.
  const inner = node.children.filter((child) => forms.has(child.type));
  const children: ShapeNode[] = [];
  let next = openingForms.has(form) ? first + 1 : first;
  let height = 1;
  for (const child of inner) {
    // One operator separates two children; in `a ?: b`, two do.
    if (children.length > 0) next += form === Form.Conditional && inner.length === 2 ? 2 : 1;
    const aligned = align(child, next);
    children.push(aligned);
    next = aligned.last + 1;
    height = Math.max(height, aligned.height + 1);
  }
  return { form, first, last: closingForms.has(form) ? next : next - 1, height, children };
}
