import type { Language } from "../../ir/unit.js";
import { MAX_REMEMBERED_SHAPES } from "../limits.js";
import type { Part } from "./parts.js";
import type { ShapeKind, ShapeNode } from "./tree.js";
import { parseShape } from "./tree.js";

interface Family {
  kind: ShapeKind;
  language: Language;
  size: number;
}

/**
 * An expression or declarator with its names and the contents of its brackets left out: `p->n = f(x, 1)` and
 * `s.count += size()` are both `a.a=a()`. Real code has few shapes, so tree-sitter parses each once. They form a trie.
 */
export class Shape {
  private readonly longer: (Shape | undefined)[] = [];
  private parsed: ShapeNode | undefined | null = null;

  constructor(
    readonly family: Family,
    private readonly shorter?: Shape,
    private readonly lastPart?: Part,
  ) {
    family.size++;
  }

  followedBy(part: Part): Shape {
    return (this.longer[part] ??= new Shape(this.family, this, part));
  }

  /** Nothing, if the grammar rejects the shape. */
  tree(): ShapeNode | undefined {
    if (this.parsed === null) this.parsed = parseShape(Shape.partsOf(this), this.family.kind, this.family.language);
    return this.parsed;
  }

  private static partsOf(whole: Shape): Part[] {
    const parts: Part[] = [];
    for (let shape = whole; shape.shorter; shape = shape.shorter) parts.push(shape.lastPart!);
    return parts.reverse();
  }
}

const roots = new Map<string, Shape>();

/** The shape of no parts, from which all others of its kind are reached. */
export function emptyShape(kind: ShapeKind, language: Language): Shape {
  const key = `${language} ${kind}`;
  let root = roots.get(key);
  if (!root || root.family.size > MAX_REMEMBERED_SHAPES)
    roots.set(key, (root = new Shape({ kind, language, size: 0 })));
  return root;
}
