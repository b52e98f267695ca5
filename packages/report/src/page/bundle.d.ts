/** The file with all that it imports, as one script for a browser. */
declare module "*?bundle" {
  const script: string;
  export default script;
}

declare module "*.css" {
  const text: string;
  export default text;
}
