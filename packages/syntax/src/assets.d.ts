declare module "*.ohm" {
  const grammar: import("ohm-js").Grammar;
  export default grammar;
  /** Makes a fresh copy. A module that imports only this pays nothing for the grammar until it calls it. */
  export function buildGrammar(): import("ohm-js").Grammar;
}

declare module "*?raw" {
  const text: string;
  export default text;
}
