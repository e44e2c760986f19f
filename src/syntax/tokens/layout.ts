import { Code } from "./codes.js";
import type { Stream } from "./stream.js";

/**
 * In a file whose braces do not balance, finds those at fault by the usual layout: a function's head and its closing
 * brace start in the first column, and its statements do not. That keeps the fault inside one function.
 */
export function bracesAgainstLayout(stream: Stream): number[] {
  const faulty: number[] = [];
  // The open braces of the current function, its body's first.
  let open: number[] = [];
  let isIndented = false;
  let parens = 0;
  for (let i = 0; i < stream.length; i++) {
    const code = stream.code(i);
    const startsLine = stream.startsLine(i);
    const isFirstColumn = stream.isInFirstColumn(i);
    if (startsLine && (parens === 0 || isFirstColumn)) {
      isIndented = !isFirstColumn;
      parens = 0;
    }
    if (code === Code.OpenParen) parens++;
    else if (code === Code.CloseParen) parens = Math.max(0, parens - 1);
    else if (code === Code.OpenBrace) {
      if (!isIndented && stream.code(i - 1) === Code.CloseParen) {
        for (const brace of open) faulty.push(brace);
        open = [i];
      } else if (open.length > 0) open.push(i);
    } else if (code === Code.CloseBrace && open.length > 0) {
      if (isFirstColumn) while (open.length > 1) faulty.push(open.pop()!);
      if (open.length === 1 && startsLine && !isFirstColumn) faulty.push(i);
      else open.pop();
    }
  }
  return faulty;
}
