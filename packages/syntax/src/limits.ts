/** The limits that every language shares. docs/limits.md lists them for users. */
export const LIMITS = {
  fileBytes: 1_000_000,
  /** Brackets and blocks inside one another. */
  nesting: 100,
  /** Operators, calls and subscripts applied to one another in one expression. */
  expressionDepth: 500,
  /** Words and symbols of one line, or of one pair of brackets, counting each pair within it as one. */
  listTokens: 50_000,
  /** Calls in progress in one process. */
  callDepth: 10_000,
  /** Machine instructions that one process runs without yielding. */
  stepWork: 20_000_000,
  /** Elements of one collection, or characters of one string. */
  collectionSize: 1_000_000,
  integerBits: 100_000,
} as const;
