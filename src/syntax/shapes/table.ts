import type { Language } from "../../ir/unit.js";
import { MAX_REMEMBERED_SHAPES } from "../limits.js";
import type { Part } from "./parts.js";
import { partText } from "./parts.js";
import type { ShapeKind, ShapeNode } from "./tree.js";
import { parseShape } from "./tree.js";

/**
 * An expression or declarator with its names and the contents of its brackets left out: `p->n = f(x, 1)` and
 * `s.count += size()` are both `a.a=a()`. It is a row of its table.
 */
export type Shape = number;

export const EMPTY_SHAPE: Shape = 0;

// A row holds the shape that each part leads to, then the shape one part shorter, then that last part.
const SHORTER = Object.keys(partText).length;
const LAST_PART = SHORTER + 1;
const ROW = LAST_PART + 1;
const FIRST_ROWS = 256;

/** A trie of shapes, with their parses. Real code has few shapes, so tree-sitter parses each only once. */
export class ShapeTable {
  private size = 1;
  private rows = new Int32Array(FIRST_ROWS * ROW);
  private readonly trees = new Map<Shape, ShapeNode | null>();

  constructor(
    private readonly kind: ShapeKind,
    private readonly language: Language,
  ) {}

  get isFull(): boolean {
    return this.size > MAX_REMEMBERED_SHAPES;
  }

  extend(shape: Shape, part: Part): Shape {
    return this.rows[shape * ROW + part] || this.add(shape, part);
  }

  /** Null, if the grammar rejects the shape. */
  treeOf(shape: Shape): ShapeNode | null {
    let tree = this.trees.get(shape);
    if (tree === undefined) {
      tree = parseShape(this.partsOf(shape), this.kind, this.language) ?? null;
      this.trees.set(shape, tree);
    }
    return tree;
  }

  private add(shorter: Shape, part: Part): Shape {
    const shape = this.size++;
    if (this.size * ROW > this.rows.length) {
      const grown = new Int32Array(this.rows.length * 2);
      grown.set(this.rows);
      this.rows = grown;
    }
    this.rows[shorter * ROW + part] = shape;
    this.rows[shape * ROW + SHORTER] = shorter;
    this.rows[shape * ROW + LAST_PART] = part;
    return shape;
  }

  private partsOf(whole: Shape): Part[] {
    const parts: Part[] = [];
    for (let shape = whole; shape !== EMPTY_SHAPE; shape = this.rows[shape * ROW + SHORTER]) {
      parts.push(this.rows[shape * ROW + LAST_PART]);
    }
    return parts.reverse();
  }
}

const tables: Record<Language, Record<ShapeKind, ShapeTable | undefined>> = {
  c: { expression: undefined, declarator: undefined },
  "c++": { expression: undefined, declarator: undefined },
};

/** This thread's table. A full one is replaced. */
export function shapeTable(kind: ShapeKind, language: Language): ShapeTable {
  const table = tables[language][kind];
  return table && !table.isFull ? table : (tables[language][kind] = new ShapeTable(kind, language));
}
