/** Cuts SML text where `start` matches, and files each piece under the name that it captures. */
export function piecesOf(text: string, start: RegExp): Map<string, string> {
  const starts = [...text.matchAll(start)];
  return new Map(starts.map((match, index) => [match[1], text.slice(match.index, starts[index + 1]?.index)]));
}
