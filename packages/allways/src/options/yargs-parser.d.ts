/** The same parser, without the parts that need Node. */
declare module "yargs-parser/browser" {
  import parse from "yargs-parser";
  export default parse;
}
