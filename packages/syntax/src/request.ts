import { refuse } from "./diagnostic.ts";
import { quote } from "./failure.ts";
import type { SourceText, Span } from "./source.ts";
import { didYouMean } from "./spelling.ts";

/** The roles in which a property that fails to evaluate can count as false, since that never hides a violation. */
const FALSE_ON_FAULT: readonly string[] = ["invariant", "atEnd", "sometimes"];

/** A property with this `Expression.role` has failed to evaluate in a state that is reached. */
export function falseOrRefused(role: string, problem: string, span: Span): false {
  if (FALSE_ON_FAULT.includes(role)) return false;
  return refuse("property", `in a state that is reached, ${problem}`, span, "test for that case first");
}

/** For a language without modules or arguments. `language` is its name. */
export function onlySource(sources: readonly SourceText[], args: readonly string[], language: string): SourceText {
  if (sources.length !== 1) refuse("usage", `${language} programs are one file, but ${sources.length} were given`);
  if (args.length > 0)
    refuse("usage", `${language} programs take no arguments`, undefined, "leave out '--' and the rest");
  return sources[0];
}

/** For a language whose only labels are the calls of its methods. Returns the names of the visible ones. */
export function checkVisible(
  visible: { readonly labels: readonly string[]; readonly tags: readonly string[] },
  methods: readonly { readonly name: string }[],
): ReadonlySet<string> {
  if (visible.tags.length > 0) {
    refuse("usage", "this language has no tagged messages", undefined, "name a method with --visible-label");
  }
  const names = new Set(methods.map(({ name }) => name));
  for (const label of visible.labels) {
    if (!names.has(label))
      refuse("property", `there is no method ${quote(label)}`, undefined, didYouMean(label, names));
  }
  return new Set(visible.labels);
}
