import type { HuntService } from "./checks/hunt/hunters.ts";
import { NoveltySearch } from "./checks/hunt/novelty-search.ts";
import { SafetyVisitor } from "./checks/safety/visitor.ts";
import { openSubject, type Subject } from "./driver.ts";
import { isLimit, Limits } from "./limits.ts";
import { serve } from "./parallel/remote.ts";
import type { WorkerService } from "./parallel/worker-pool.ts";
import type { Task } from "./task.ts";

/** The body of a worker thread. */
export async function serveSearch(task: Task): Promise<void> {
  const limits = new Limits(task);
  let subject: Subject | undefined;
  let hunter: { subject: Subject; search: NoveltySearch } | undefined;
  const service: WorkerService & HuntService = {
    async join(invitation) {
      subject ??= await openSubject(task, invitation.rules, limits);
      subject.workers.own.join(invitation, subject.reductions, new SafetyVisitor(subject), task.search);
    },
    async hunt(rules, seed, milliseconds) {
      if (hunter === undefined) {
        const opened = await openSubject(task, rules, limits);
        hunter = { subject: opened, search: new NoveltySearch(opened, seed) };
      }
      const { model, view } = hunter.subject;
      try {
        return { ...hunter.search.run(milliseconds), findings: view.findings };
      } catch (error) {
        // The main thread meets the same limits itself, and reports any other error when it hunts alone.
        const isKnown = model.invalidated() !== undefined || isLimit(error);
        return isKnown ? { steps: 0, depth: 0, found: undefined, findings: view.findings } : undefined;
      }
    },
  };
  await serve(() => [service, subject?.workers.own ?? {}]);
}
