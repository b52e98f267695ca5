import { plain } from "../story/words.ts";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** One line of text for an element or a double-quoted attribute, in XML or HTML. */
export function markupText(text: string): string {
  return plain(text).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}
