import { Act, type Features, Field, MOST_SLOTS, scramble } from "@allways/kernel/model";
import type { Random, Weight } from "../../explore/random-walk.ts";

const SLOW = 0.002;
const SLOW_LOSS = 0.3;
const Family = { process: 1, link: 2, tag: 4 } as const;

/**
 * Weights for one walk, drawn so that each walk starves other processes, links and kinds of message (Groce, Zhang,
 * Eide, Chen and Regehr, "Swarm testing", 2012). Deep bugs need a message to be held back for long, which walks with
 * even weights almost never do.
 */
export class SwarmWeights {
  private timeout = 1;
  private fault = 1;
  private redrawChance = 0;
  /** The families that have slow members, and the seed of the hash that picks those. */
  private families = 0;
  private seed = 0;

  constructor(
    private readonly features: Features,
    private readonly random: Random,
  ) {}

  beginWalk(): void {
    const { random } = this;
    this.timeout = 2 ** (-7 * random.fraction());
    this.fault = 2 ** (-3 - 6 * random.fraction());
    this.redrawChance = 2 ** (-2 - 4 * random.fraction());
    this.families = random.below(8);
    this.seed = random.below(2 ** 30);
  }

  afterStep(): void {
    if (this.random.fraction() < this.redrawChance) this.seed = this.random.below(2 ** 30);
  }

  readonly weightOf: Weight = (successors, index) => {
    const { features } = this;
    const act = features.actOf(successors, index);
    if (act === Act.command) return 1;
    if (act === Act.fault) return this.fault;
    const process = successors.get(index, Field.process);
    const peer = features.peerOf(successors, index);
    const isHeld =
      peer !== 0 &&
      (this.isSlow(Family.link, process * MOST_SLOTS + peer) ||
        this.isSlow(Family.tag, features.ofTag(successors, index)));
    if (act === Act.loss) return isHeld ? SLOW_LOSS : this.fault;
    return (act === Act.timeout ? this.timeout : 1) * (isHeld || this.isSlow(Family.process, process) ? SLOW : 1);
  };

  /** One member in four of an active family is slow. */
  private isSlow(family: number, member: number): boolean {
    return (this.families & family) !== 0 && (scramble(scramble(this.seed + family) ^ member) & 3) === 0;
  }
}
