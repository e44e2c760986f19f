/** Brackets, statements and declarations inside one another. Clang stops at 256 brackets too. */
export const MAX_NESTING = 256;

/** The depth of a function's tree, operator chains and `else if` chains included. Later stages recurse this deep. */
export const MAX_TREE_DEPTH = 1000;

/** The `if`, loop, `case` and `goto` statements of one function. */
export const MAX_BRANCHES = 20_000;

/** Operands and operators in one expression or declarator, not counting what its brackets hold. */
export const MAX_SHAPE_LENGTH = 2000;

/** Remembered shapes and their prefixes, per table. Past this they are forgotten, which only costs time. */
export const MAX_REMEMBERED_SHAPES = 100_000;

/** Declarations not understood that get a notice each, per file. The rest share one. */
export const MAX_SYNTAX_NOTICES = 20;
