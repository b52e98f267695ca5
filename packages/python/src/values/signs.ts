/** The signs that an unknown number may have, as bits. */
export enum Sign {
  Negative = 1,
  Zero = 2,
  Positive = 4,
  Nonzero = 5,
  Any = 7,
}

export function negated(signs: Sign): Sign {
  return (signs & Sign.Zero) | ((signs & Sign.Negative) << 2) | (signs >> 2);
}

export function signsOfSum(a: Sign, b: Sign): Sign {
  if (a & negated(b) & Sign.Nonzero) return Sign.Any;
  return ((a | b) & Sign.Nonzero) | (a & b & Sign.Zero);
}

export function signsOfProduct(a: Sign, b: Sign): Sign {
  const positive = a & b & Sign.Nonzero ? Sign.Positive : 0;
  const negative = a & negated(b) & Sign.Nonzero ? Sign.Negative : 0;
  return positive | negative | ((a | b) & Sign.Zero);
}
