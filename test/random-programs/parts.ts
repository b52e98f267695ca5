import fc from "fast-check";

const indent = (text) => text.replace(/^/gm, "    ");
export const block = (head, ...lines) => `${head}\n${indent(lines.join("\n"))}`;

/** A value about once in `times`, and otherwise `undefined`. */
export function some(arbitrary, times) {
  return fc.oneof({ weight: times - 1, arbitrary: fc.constant(undefined) }, arbitrary);
}

export function weighted(...pairs) {
  return fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

/** Short lists, whatever the size that fast-check is asked for. */
export function listOf(arbitrary, minLength, maxLength) {
  return fc.array(arbitrary, { minLength, maxLength, size: "max" });
}

/** One property at a time, as a rule, since any violation hides all the others. */
export function safetyProperties({ expression, not, place }) {
  const one = (arbitrary) => listOf(arbitrary, 1, 1);
  const claim = fc.oneof(expression, expression.map(not));
  const property = weighted(
    [4, fc.constant({})],
    [4, fc.record({ invariant: one(expression.map(not)) })],
    [4, fc.record({ sometimes: listOf(expression, 1, 4) })],
    [4, fc.record({ atEnd: one(claim) })],
    [2, fc.record({ mutex: one(place) })],
    [1, fc.record({ invariant: one(claim), atEnd: one(claim), mutex: one(place) })],
  );
  const model = fc.record({
    deadlock: weighted([4, fc.constant("ignore")], [1, fc.constantFrom("any", "any", "main")]),
    bound: some(one(expression.map(not)), 15),
  });
  const stuck = fc.record({ deadlock: fc.constantFrom("any", "any", "main") });
  return weighted([7, fc.tuple(property, model).map(([asked, chosen]) => ({ ...asked, ...chosen }))], [1, stuck]);
}

export function livenessProperties({ expression, not, ranging }) {
  const condition = fc.oneof(expression, expression.map(not));
  const formula = fc
    .tuple(condition, condition)
    .chain(([p, q]) =>
      fc.constantFrom(
        { terminates: true },
        { eventually: [p] },
        { leadsTo: [`(${p}) ~> (${q})`] },
        { ltl: [`always eventually (${p})`] },
        { ltl: [`eventually always (${p})`] },
        { ltl: [`(${p}) until (${q})`] },
      ),
    );
  const claim = weighted([3, formula], [1, ranging.map((text) => ({ leadsTo: [text] }))]);
  const model = fc.record({
    fairness: fc.constantFrom("none", "weak", "strong"),
    deadlock: fc.constantFrom("ignore", "ignore", "ignore", "any"),
  });
  return fc.tuple(claim, model).map(([asked, chosen]) => ({ ...asked, ...chosen }));
}
