import { Link, MOST_SLOTS, type Space } from "@allways/kernel/search";
import type { Needs } from "./needs.ts";
import { Solo, Solos, UNKNOWN } from "./solos.ts";

/**
 * Finds that a process is safe from senders that the traffic lists, because nobody else can wake them: the next
 * holder of a token, say. What a process sends by itself is known exactly. One that is woken may send anything.
 */
export class Isolation {
  private readonly solos: Solos;
  /** By slot, the last test in which the process was woken, and in which a message from it would matter. */
  private readonly woken = new Int32Array(MOST_SLOTS);
  private readonly feared = new Int32Array(MOST_SLOTS);
  private readonly shortfall = new Int32Array(MOST_SLOTS);
  private readonly pending: number[] = [];
  private readonly needed: number[] = [];
  private stamp = 0;

  constructor(
    space: Space,
    private readonly needs: Needs,
  ) {
    this.solos = new Solos(space);
  }

  /** Whether the others, without it, can do nothing that changes the moves of this process. */
  holds(process: number): boolean {
    const { needs, needed, pending, solos } = this;
    const { live } = needs;
    const end = needs.collect(process, needed, 0);
    if (end < 0) return false;
    this.stamp = (this.stamp + 1) | 0;
    for (let at = 0; at < end; at++) this.feared[needed[at]] = this.stamp;
    while (pending.length > 0) pending.pop();
    for (let at = 0; at < live.length; at++) {
      if (live[at] === process) continue;
      const solo = solos.of(live[at]);
      if (solo === UNKNOWN) this.wake(live[at]);
      else this.shortfall[live[at]] = solos.arena.words[solo + Solo.shortfall];
    }
    for (let at = 0; at < live.length; at++) if (live[at] !== process && !this.play(live[at], process)) return false;
    while (pending.length > 0) {
      const sender = pending.pop() as number;
      if (this.feared[sender] === this.stamp || needs.maySpawn(sender)) return false;
      for (let at = 0; at < live.length; at++)
        if (live[at] !== process && needs.maySend(sender, live[at])) this.wake(live[at]);
    }
    return true;
  }

  /** Delivers what a process sends by itself. Returns false if that can affect `isolated`. */
  private play(sender: number, isolated: number): boolean {
    const solo = this.solos.of(sender);
    if (solo === UNKNOWN) return true;
    const { words } = this.solos.arena;
    for (let left = words[solo + Solo.sends], at = solo + Solo.first; left > 0; left--, at += 2) {
      const receiver = words[at];
      if (receiver === isolated) {
        if (this.feared[sender] === this.stamp) return false;
      } else if (receiver !== sender && this.needs.alive[receiver] === 1) {
        if (words[at + 1] === Link.reply) this.shortfall[receiver] -= words[solo + Solo.replies];
        if (words[at + 1] !== Link.reply || this.shortfall[receiver] <= 0) this.wake(receiver);
      }
    }
    return true;
  }

  private wake(process: number): void {
    if (this.woken[process] === this.stamp) return;
    this.woken[process] = this.stamp;
    this.pending.push(process);
  }
}
