import { LimitError } from "../../ir/notice.js";
import type { Language } from "../../ir/unit.js";
import { MAX_SHAPE_LENGTH } from "../limits.js";
import type { Part } from "../shapes/parts.js";
import type { ShapeTable } from "../shapes/table.js";
import { EMPTY_SHAPE, shapeTable } from "../shapes/table.js";
import type { ShapeKind, ShapeNode } from "../shapes/tree.js";
import { Unreadable } from "./reader.js";

/** A shape being built, with the token at which each of its parts starts. */
export class Sketch {
  readonly starts: number[] = [];
  private readonly table: ShapeTable;
  private shape = EMPTY_SHAPE;

  constructor(kind: ShapeKind, language: Language) {
    this.table = shapeTable(kind, language);
  }

  add(part: Part, token: number): void {
    if (this.starts.push(token) > MAX_SHAPE_LENGTH) {
      throw new LimitError(`an expression passes the limit of ${MAX_SHAPE_LENGTH} operands and operators`);
    }
    this.shape = this.table.extend(this.shape, part);
  }

  parse(): ShapeNode {
    const tree = this.table.treeOf(this.shape);
    if (!tree) throw new Unreadable(this.starts[0]);
    return tree;
  }
}
