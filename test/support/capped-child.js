// Answers each request of capped.ts with the built package.
import { AllwaysError, check, outcomes } from "../../dist/index.js";

process.on("message", async ({ command, file, text, options }) => {
  try {
    const { verdict, violation, gaps } = await { check, outcomes }[command]({ file, text }, { workers: 1, ...options });
    process.send({ verdict, violation: violation?.message, gaps });
  } catch (error) {
    if (error instanceof AllwaysError) process.send({ refusal: { ...error, message: error.message } });
    else process.send({ crash: String(error.stack).split("\n").slice(0, 3).join("\n") });
  }
});
