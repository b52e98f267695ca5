declare module "*.ohm" {
  const grammar: import("ohm-js").Grammar;
  export default grammar;
}

declare module "*?raw" {
  const text: string;
  export default text;
}
