// Rewrites `for…of` and array patterns so that arrays are read by index.
//
// A scan is over before V8 has optimized most of its code. Until then each such loop or pattern makes an iterator
// and an object for each item, and afterwards the compiler spends time on taking them out again.
// Other iterables keep their iterators, so a Set may still grow while it is walked.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Plugin } from "esbuild";
import ts from "typescript";

const HELPER = fileURLToPath(new URL("leading-items.ts", import.meta.url));

/** For the files in src/. Builds that share the plugin share its work. */
export function indexArraysPlugin(): Plugin {
  const rewritten = new Map<string, string>();
  return {
    name: "index-arrays",
    setup({ onLoad }) {
      onLoad({ filter: /[/\\]src[/\\].*\.ts$/ }, ({ path }) => {
        if (path === HELPER) return undefined;
        if (!rewritten.has(path)) rewritten.set(path, indexArrays(readFileSync(path, "utf8"), path));
        return { contents: `${rewritten.get(path)}\nimport { $leadingItems } from ${JSON.stringify(HELPER)};`, loader: "ts" };
      });
    },
  };
}

/** The result calls `$leadingItems`, and uses other names that start with `$`. */
export function indexArrays(text: string, fileName: string): string {
  const file = ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest);

  function print(node: ts.Node): string {
    if (ts.isFunctionLike(node) && "asteriskToken" in node && node.asteriskToken && hasFinally(node)) {
      throw new Error(`${fileName}: a generator has a finally block, which a rewritten loop that ends early would not run`);
    }
    if (ts.isForOfStatement(node) && !node.awaitModifier && isBlockScoped(node.initializer)) {
      return printLoop(node.initializer.declarations[0].name, node.expression, node.statement);
    }
    if (ts.isVariableDeclaration(node) && node.initializer && isPlainPattern(node.name)) {
      return printPairwise(node.name, node.initializer) ?? printBinding(node.name, print(node.initializer));
    }
    let printed = "";
    let from = node.pos;
    ts.forEachChild(node, (child) => {
      printed += text.slice(from, child.pos) + print(child);
      from = child.end;
    });
    return printed + text.slice(from, node.end);
  }

  function printLoop(name: ts.BindingName, items: ts.Expression, body: ts.Statement): string {
    const start = `let $items = (${print(items)}), $iterator = Array.isArray($items) ? null : $items[Symbol.iterator](), $index = 0, $step`;
    const test = "$iterator === null ? $index < $items.length : !($step = $iterator.next()).done";
    const item = "$iterator === null ? $items[$index++] : $step.value";
    return `\nfor (${start}; ${test}; ) { let ${printBinding(name, item)}; ${print(body)} }`;
  }

  function printBinding(name: ts.BindingName, value: string): string {
    if (!isPlainPattern(name)) return `${print(name)} = ${value}`;
    const fields = name.elements.flatMap((element, index) => (ts.isOmittedExpression(element) ? [] : [`${index}: ${print(element)}`]));
    return ` { ${fields.join(", ")} } = $leadingItems(${value}, ${name.elements.length})`;
  }

  /** `[a, b] = [x, y]` needs no array at all. */
  function printPairwise({ elements }: ts.ArrayBindingPattern, value: ts.Expression): string | undefined {
    if (!ts.isArrayLiteralExpression(value) || value.elements.length !== elements.length) return undefined;
    const isPair = (element: ts.ArrayBindingElement, index: number): boolean =>
      ts.isBindingElement(element) && !element.initializer && !ts.isSpreadElement(value.elements[index]);
    if (!elements.every(isPair)) return undefined;
    return elements.map((element, index) => ` ${print(element)} = ${print(value.elements[index])}`).join(",");
  }

  return print(file);
}

function isBlockScoped(node: ts.ForInitializer): node is ts.VariableDeclarationList {
  return ts.isVariableDeclarationList(node) && (node.flags & ts.NodeFlags.BlockScoped) !== 0;
}

function isPlainPattern(name: ts.BindingName): name is ts.ArrayBindingPattern {
  return ts.isArrayBindingPattern(name) && name.elements.every((each) => ts.isOmittedExpression(each) || !each.dotDotDotToken);
}

function hasFinally(node: ts.Node): boolean {
  return (ts.isTryStatement(node) && node.finallyBlock !== undefined) || ts.forEachChild(node, hasFinally) === true;
}
