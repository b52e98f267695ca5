import { workerData } from "node:worker_threads";
import type { Space } from "@allways/kernel/search";
import { Reducer, type Strategy } from "../reduce/reducer.ts";
import { Symmetry } from "../reduce/symmetry.ts";
import { SafetyJudge } from "../safety/judge.ts";
import { openSpace, planSafety, type SafetyPlan } from "../safety/plan.ts";
import { Explorer } from "../search/explorer.ts";
import { Fingerprints } from "../search/fingerprints.ts";
import { depthLimit } from "../search/search.ts";
import { Trail } from "../search/trail.ts";
import { Watchdog } from "../search/watchdog.ts";
import type { Task } from "../task.ts";
import { LocalHand } from "./hand.ts";
import { type Parcel, Parcels } from "./parcels.ts";
import { type Account, type Helper, type Hiring, Line, type Order, type Round, type Standing } from "./protocol.ts";

/** A helper thread. It has its own tables and memo, and shares only the fingerprints. */
class Server implements Helper {
  private readonly symmetry: Symmetry;
  private readonly parcels: Parcels;
  private table!: Fingerprints;
  private judge!: SafetyJudge;
  private reducer!: Reducer;
  private hand!: LocalHand;
  private threw = false;

  constructor(
    private readonly task: Task,
    private readonly plan: SafetyPlan,
    private readonly space: Space,
    private readonly hiring: Hiring,
  ) {
    this.symmetry = new Symmetry(space.store);
    this.parcels = new Parcels(space.store);
  }

  begin(strategy: Strategy, table: ArrayBufferLike, traffic: Uint8Array): void {
    const { space, hiring } = this;
    space.expander.traffic.pool(traffic);
    this.table = new Fingerprints(new Int32Array(table), 0, true);
    this.judge = new SafetyJudge(space, this.plan);
    this.reducer = new Reducer(space, strategy, this.symmetry);
    const trail = new Trail(hiring.thread, hiring.threads);
    const explorer = new Explorer(
      space,
      this.judge,
      this.reducer,
      this.table,
      trail,
      depthLimit(this.task.search),
      false,
    );
    this.hand = new LocalHand(explorer, this.reducer, trail, this.parcels, hiring.signals);
  }

  nextLevel(): void {
    this.hand.nextLevel();
  }

  give(count: number, to: number): Parcel {
    return this.hand.give(count, to);
  }

  take(parcel: Parcel, from: number): void {
    this.hand.take(parcel, from);
  }

  work(round: Round): Standing {
    this.table.resize(round.buckets);
    try {
      return this.hand.work(round);
    } catch {
      this.threw = true;
      return { ...this.hand.standing(), over: true };
    }
  }

  trace(ref: number): { lows: number[]; rest: number } {
    return this.hand.trace(ref);
  }

  account(): Account {
    const { space, reducer, threw } = this;
    const { tooDeep, stoppedAt, marked } = this.hand.explorer;
    return {
      ...{ threw, tooDeep, stoppedAt, marked },
      findings: space.findings,
      tally: this.judge.tally,
      traffic: space.expander.traffic.seen,
      stale: reducer.isStale,
      hasReduced: reducer.hasReduced,
      gap: this.hand.gap,
    };
  }
}

/** The body of a helper thread. It answers each order, until the main thread ends it. */
export async function serveSearch(task: Task): Promise<void> {
  const hiring: Hiring = workerData;
  const plan = planSafety(task);
  const space = await openSpace(task, plan);
  new Watchdog(task).guard(space);
  const server = new Server(task, plan, space, hiring);
  const line = new Line(hiring.port, hiring.signals, hiring.thread, "helper");
  for (line.send("ready"); ; ) {
    const order = line.receive(Number.POSITIVE_INFINITY)?.message as Order | undefined;
    if (order === undefined) continue;
    const [method, ...given] = order;
    const answer: unknown = Reflect.apply(server[method], server, given);
    if (answer !== undefined) line.send(answer);
  }
}
