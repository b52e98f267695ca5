// The imports that are not code, for the bundler and the test runner alike.
export { grammarModule } from "./grammars.js";
