import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";

const CHILD = fileURLToPath(new URL("capped-child.js", import.meta.url));
const HEAP_MB = 512;
/** Far longer than any case needs, even on a busy machine. */
const HANG_SECONDS = 100;

/** Runs commands one after another in a process with a cap on its memory and on the time for each. */
export class Capped {
  private child;

  /** Gives `{ verdict, violation, gaps }`, `{ refusal }` or `{ crash }`. */
  run(request) {
    this.child ??= fork(CHILD, { execArgv: [`--max-old-space-size=${HEAP_MB}`], stdio: "ignore" });
    const { child } = this;
    const watchdog = setTimeout(() => child.kill("SIGKILL"), HANG_SECONDS * 1000);
    return new Promise((resolve) => {
      const onClose = (code, signal) => {
        this.child = undefined;
        resolve({ crash: signal === "SIGKILL" ? "it hangs" : `it dies with ${signal ?? code}` });
      };
      child.once("close", onClose).once("message", (answer) => {
        child.off("close", onClose);
        resolve(answer);
      });
      child.send({ command: "check", ...request });
    }).finally(() => clearTimeout(watchdog));
  }

  close() {
    this.child?.kill();
  }
}
