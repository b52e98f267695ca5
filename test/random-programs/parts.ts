import fc from "fast-check";

/** A value about once in `times`, and otherwise `undefined`. */
export function some(arbitrary, times) {
  return fc.oneof({ weight: times - 1, arbitrary: fc.constant(undefined) }, arbitrary);
}

/** Safety properties made from a language's expressions and places. */
export function safetyProperties({ expression, place }) {
  const list = (arbitrary) => arbitrary.map((text) => [text]);
  return fc.record({
    deadlock: fc.constantFrom("any", "main", "ignore", "ignore"),
    invariant: some(list(expression), 3),
    sometimes: some(list(expression), 4),
    atEnd: some(list(expression), 4),
    mutex: some(list(place), 5),
    bound: some(list(expression), 12),
  });
}

export function livenessProperties({ expression, ranging }) {
  const formula = fc.tuple(expression, expression).chain(([p, q]) =>
    fc.constantFrom(
      { terminates: true },
      { eventually: [p] },
      { leadsTo: [`${p} ~> ${q}`] },
      { ltl: [`always eventually (${p})`] },
      { ltl: [`eventually always (${p})`] },
      { ltl: [`(${p}) until (${q})`] },
    ),
  );
  const claim = fc.oneof({ weight: 3, arbitrary: formula }, ranging.map((text) => ({ leadsTo: [text] })));
  const model = fc.record({
    fairness: fc.constantFrom("none", "weak", "strong"),
    deadlock: fc.constantFrom("any", "ignore", "ignore", "ignore"),
  });
  return fc.tuple(claim, model).map((parts) => Object.assign({}, ...parts));
}
