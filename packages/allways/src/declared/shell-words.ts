import { usageError } from "../options/validate.ts";

const PIECE = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)|(\s+)/y;

/** Splits as a POSIX shell does, with quotes and backslashes but no expansion. */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  const piece = new RegExp(PIECE);
  let inWord = false;
  while (piece.lastIndex < text.length) {
    const rest = text.slice(piece.lastIndex);
    const match = piece.exec(text);
    if (!match) usageError(rest === "\\" ? "a check must fit on one line" : `this quote is never closed: ${rest}`);
    const [, single, double, escaped, bare, space] = match;
    if (!space) {
      if (!inWord) words.push("");
      words[words.length - 1] += single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? bare;
    }
    inWord = !space;
  }
  return words;
}

/** A line to paste into a shell. */
export function joinWords(words: readonly string[]): string {
  const quoted = (word: string): string => {
    if (/^[\w@%+=:,./-]+$/.test(word)) return word;
    return word.includes("'") && !/["\\$`!]/.test(word) ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
  };
  return words.map(quoted).join(" ");
}
