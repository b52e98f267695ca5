import { poolFindings } from "@allways/kernel/search";
import type { Gap } from "../result.ts";
import type { SafetyJudge } from "../safety/judge.ts";
import type { Fingerprints } from "../search/fingerprints.ts";
import { depthGap, type Pass, type Path, type Search } from "../search/search.ts";
import { NO_PARENT } from "../search/trail.ts";
import { gapOf } from "../search/watchdog.ts";
import { LARGEST_BATCH, LocalHand } from "./hand.ts";
import type { Parcel, Parcels } from "./parcels.ts";
import { type Account, ROUND_OVER, type Round, type Standing } from "./protocol.ts";
import type { Remote } from "./remote.ts";

/** The least room that a round starts with, for each thread. */
const LEAST_QUOTA = 1 << 14;

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/**
 * The rest of one breadth-first pass, shared among threads. They all work on the same level, so a counterexample
 * is as short as with one. Each keeps the states that it found, and hands some over when another runs out.
 */
export class Shift {
  private readonly table: Fingerprints;
  private readonly own: LocalHand;
  private readonly standings: Standing[];
  /** How many states of the level in hand each thread has. */
  private left: number[];

  /** `smallestShare` is the least that is worth handing over. */
  constructor(
    private readonly search: Search,
    private readonly remotes: readonly Remote[],
    parcels: Parcels,
    private readonly signals: Int32Array,
    private readonly smallestShare: number,
  ) {
    this.table = search.visited as Fingerprints;
    this.own = new LocalHand(search.explorer, search.reducer, search.trail, parcels, signals);
    const idle = { states: 0, transitions: 0, depth: 0, left: 0, queued: 0, over: false };
    this.standings = [this.own.standing(), ...remotes.map(() => idle)];
    this.left = this.standings.map(({ left }) => left);
  }

  /** Returns `undefined` if a helper met an error, which only the main thread can report. */
  async run(judge: SafetyJudge): Promise<Pass | undefined> {
    const { search, remotes, table } = this;
    const gaps: Gap[] = [];
    const accounts: Account[] = [];
    const paths: (Path | undefined)[] = [];
    const attempt = async (job: () => Promise<void>): Promise<void> => {
      await job().catch((error) => gaps.push(gapOf(error)));
    };
    await attempt(async () => {
      search.makeRoom(4 * LARGEST_BATCH * this.standings.length);
      table.share(search.watchdog.memoryLimit);
      const { seen } = search.space.expander.traffic;
      for (const remote of remotes) remote.order("begin", search.reducer.strategy, table.words.buffer, seen);
      await attempt(() => this.rounds());
      if (remotes.some((remote) => remote.isDead)) return;
      for (const remote of remotes) remote.order("account");
      for (const remote of remotes) accounts.push(await remote.answer("account"));
      const { explorer } = search;
      const first = (key: "stoppedAt" | "marked"): number | undefined =>
        [explorer, ...accounts].find((thread) => thread[key] !== undefined)?.[key];
      for (const ref of [first("stoppedAt"), first("marked"), explorer.newest]) paths.push(await this.pathTo(ref));
    });
    for (const account of accounts) {
      poolFindings(search.space.findings, account.findings);
      search.space.expander.traffic.pool(account.traffic);
      search.reducer.othersReduced ||= account.hasReduced;
      judge.pool(account.tally);
    }
    if (accounts.some(({ threw }) => threw)) return undefined;
    gaps.push(...[this.own, ...accounts].flatMap(({ gap }) => gap ?? []));
    if ([search.explorer, ...accounts].some(({ tooDeep }) => tooDeep)) gaps.push(depthGap(search.options));
    const { states, transitions, depth } = this.progress();
    return {
      ...{ states, transitions, depth },
      gaps: [...new Map(gaps.map((gap) => [gap.kind, gap])).values()],
      stale: search.reducer.isStale || accounts.some(({ stale }) => stale),
      stoppedAt: paths[0],
      marked: paths[1],
      newest: gaps.length > 0 ? paths[2] : undefined,
      threads: this.standings.length,
    };
  }

  private async rounds(): Promise<void> {
    const { search, standings } = this;
    const { watchdog } = search;
    while (standings.every(({ over }) => !over) && standings.some(({ queued }) => queued > 0)) {
      const beginsLevel = sum(this.left) === 0;
      if (beginsLevel) {
        this.own.nextLevel();
        for (const [helper, remote] of this.remotes.entries()) {
          if (standings[helper + 1].queued > 0) remote.order("nextLevel");
        }
        this.left = standings.map(({ queued }) => queued);
      }
      await this.round(await this.balance(beginsLevel));
      watchdog.checkStates(this.progress().states);
      if (watchdog.isDue) await watchdog.pause(this.progress());
    }
  }

  /** Evens out the level. A narrow one goes to the main thread, which then needs no rounds. Returns who must report. */
  private async balance(beginsLevel: boolean): Promise<boolean[]> {
    const { left, smallestShare } = this;
    const involved = left.map((count) => count > 0);
    const narrow = sum(left) < 2 * smallestShare * left.length;
    if (narrow && !beginsLevel) return involved;
    const share = Math.floor(sum(left) / left.length);
    for (let giver = 0; giver < left.length; giver++) {
      for (let taker = 0; taker < left.length; taker++) {
        // Handing over costs time, so it waits until a thread has nearly run out.
        const wanted = left[taker] < share / 4 ? Math.min(left[giver] - share, share - left[taker]) : 0;
        const count = narrow ? (taker === 0 && giver > 0 ? left[giver] : 0) : wanted < smallestShare ? 0 : wanted;
        if (count === 0) continue;
        await this.handOver(giver, taker, count);
        involved[taker] = true;
        left[giver] -= count;
        left[taker] += count;
      }
    }
    return involved;
  }

  private async handOver(giver: number, taker: number, count: number): Promise<void> {
    let parcel: Parcel;
    if (giver === 0) parcel = this.own.give(count, taker);
    else {
      this.remotes[giver - 1].order("give", count, taker);
      parcel = await this.remotes[giver - 1].answer("give");
    }
    if (taker === 0) this.own.take(parcel, giver);
    else this.remotes[taker - 1].order("take", parcel, giver);
  }

  private async round(involved: readonly boolean[]): Promise<void> {
    const { search, table, standings, remotes } = this;
    const { states } = this.progress();
    search.makeRoom(states + LEAST_QUOTA * standings.length);
    const room = Math.min(table.room, (search.options.maxStates ?? Number.POSITIVE_INFINITY) + 1) - states;
    const round: Round = {
      buckets: table.buckets,
      quota: Math.ceil(room / standings.length),
      rebalance: sum(this.left) >= 4 * this.smallestShare * standings.length,
    };
    Atomics.store(this.signals, ROUND_OVER, 0);
    for (const [helper, remote] of remotes.entries()) if (involved[helper + 1]) remote.order("work", round);
    standings[0] = this.own.work(round);
    for (const [helper, remote] of remotes.entries()) {
      if (involved[helper + 1]) standings[helper + 1] = await remote.answer("work");
    }
    this.left = standings.map(({ left }) => left);
  }

  private progress(): Omit<Standing, "left" | "over"> {
    const total = (key: "states" | "transitions" | "queued"): number =>
      sum(this.standings.map((standing) => standing[key]));
    const depth = Math.max(...this.standings.map((standing) => standing.depth));
    return { states: total("states"), transitions: total("transitions"), queued: total("queued"), depth };
  }

  private async pathTo(ref: number | undefined): Promise<Path | undefined> {
    if (ref === undefined) return undefined;
    const pieces: number[][] = [];
    for (let at = ref; at !== NO_PARENT; ) {
      const remote = this.remotes[this.search.trail.threadOf(at) - 1];
      remote?.order("trace", at);
      const { lows, rest } = remote === undefined ? this.own.trace(at) : await remote.answer("trace");
      pieces.push(lows);
      at = rest;
    }
    return pieces.flat().reverse();
  }
}
