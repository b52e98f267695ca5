import { OutcomeCollector } from "./checks/outcomes.ts";
import { SafetyVisitor } from "./checks/safety/visitor.ts";
import { openSubject, type Subject } from "./driver.ts";
import type { MergingVisitor } from "./explore/visitor.ts";
import { Limits } from "./limits.ts";
import { serve } from "./parallel/remote.ts";
import type { WorkerService } from "./parallel/worker-pool.ts";
import type { Task } from "./task.ts";

const VISITORS: Record<string, (subject: Subject) => MergingVisitor> = {
  safety: (subject) => new SafetyVisitor(subject),
  outcomes: (subject) => new OutcomeCollector(subject),
};

/** The body of a worker thread. */
export async function serveSearch(task: Task): Promise<void> {
  const limits = new Limits(task);
  let subject: Subject | undefined;
  const service: WorkerService = {
    async join(invitation) {
      subject ??= await openSubject(task, invitation.rules, limits);
      subject.workers.own.join(invitation, subject.reductions, VISITORS[invitation.visitor](subject), task.search);
    },
  };
  await serve(() => [service, subject?.workers.own ?? {}]);
}
