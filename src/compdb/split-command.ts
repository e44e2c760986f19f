export type Quoting = "posix" | "windows";

/** Splits a command line into arguments. Nothing is expanded, and an open quote runs to the end. */
export function splitCommand(command: string, quoting: Quoting): string[] {
  return quoting === "posix" ? splitPosix(command) : splitWindows(command);
}

const POSIX_PIECE = /([^ \t\r\n'"\\]+)|([ \t\r\n]+)|'([^']*)'?|"((?:[^"\\]+|\\[^]?)*)"?|\\([^]?)/y;

function splitPosix(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  POSIX_PIECE.lastIndex = 0;
  for (let piece; (piece = POSIX_PIECE.exec(command));) {
    const [, plain, space, singleQuoted, doubleQuoted, escaped] = piece;
    if (space !== undefined) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (escaped !== "\n") {
      word = (word ?? "") + (plain ?? singleQuoted ?? escaped ?? doubleQuoted.replace(/\\(?:(["\\$`])|\n)/g, "$1"));
    }
  }
  if (word !== undefined) words.push(word);
  return words;
}

const WINDOWS_PIECE = /([^ \t\r\n"\\]+)|([ \t\r\n]+)|(\\*)"|\\+/y;

function splitWindows(command: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quoted = false;
  WINDOWS_PIECE.lastIndex = 0;
  for (let piece; (piece = WINDOWS_PIECE.exec(command));) {
    const [text, , space, backslashesBeforeQuote] = piece;
    if (space !== undefined && !quoted) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else if (backslashesBeforeQuote === undefined) {
      word = (word ?? "") + text;
    } else {
      word = (word ?? "") + "\\".repeat(backslashesBeforeQuote.length >> 1);
      if (backslashesBeforeQuote.length % 2 === 1) {
        word += '"';
      } else if (quoted && command[WINDOWS_PIECE.lastIndex] === '"') {
        word += '"';
        WINDOWS_PIECE.lastIndex++;
      } else {
        quoted = !quoted;
      }
    }
  }
  if (word !== undefined) words.push(word);
  return words;
}
