import { Name, type Value } from "@allways/kernel";
import { type ComponentId, RawNode, Sort, type Store } from "@allways/kernel/dependencies";
import { Arena, enlarged, scramble } from "@allways/kernel/model";

const OWNER = 0x2545f491;
const BLANK = 0x51ed270b;

/** Deeper data is left out. That can only make the reduction find fewer symmetries. */
const DEEPEST = 200;

const combine = (hash: number, next: number): number => scramble((Math.imul(hash, 31) + next) | 0);

/** A hash that ignores which movable name stands where, and for each name a hash of the places where it stands. */
interface Pattern {
  blind: number;
  roles: Map<Name, number> | undefined;
}

/**
 * Describes each component in a way that no renaming changes. A record is the blind hash, a count, and that many
 * pairs of a movable name's number and its role.
 */
export class NameRoles {
  readonly arena: Arena = new Arena();

  private offsets: Int32Array = new Int32Array(256);
  private readonly messages = new Map<number, Pattern>();

  constructor(
    private readonly store: Store,
    private readonly pinned: readonly number[],
  ) {}

  /** Whether a renaming may move this name. The root and the cells that properties name stay where they are. */
  isMovable(name: Name): boolean {
    return name !== Name.root && name.kind !== "watched" && !this.pinned.includes(name.id);
  }

  of(id: ComponentId): number {
    if (id >= this.offsets.length) this.offsets = enlarged(this.offsets, id + 1);
    if (this.offsets[id] === 0) {
      const { blind, roles = new Map<Name, number>() } = this.patternOf(id);
      const { slots, components } = this.store;
      const numbers = [...components.mentions(id)].filter((number) => this.isMovable(slots.nameOf(number)));
      const record = [blind, numbers.length];
      for (const number of numbers) record.push(number, combine(blind, roles.get(slots.nameOf(number)) ?? 0));
      this.offsets[id] = this.arena.add(record);
    }
    return this.offsets[id];
  }

  private patternOf(id: ComponentId): Pattern {
    const { components } = this.store;
    const sort = components.sortOf(id);
    const pattern: Pattern = { blind: sort, roles: undefined };
    absorb(pattern, this.patternOfValue(components.ownerOf(id), new Set(), 0), OWNER);
    if (sort === Sort.inbox) this.absorbMessages(pattern, id);
    else
      absorb(
        pattern,
        this.patternOfValue(
          components.contentOf(id, (name) => name),
          new Set(),
          0,
        ),
        1,
      );
    return pattern;
  }

  private patternOfValue(value: Value, met: Set<RawNode>, depth: number): Pattern {
    if (value instanceof Name) {
      const movable = this.isMovable(value);
      return {
        blind: movable ? BLANK + value.kind.length : value.id | 0,
        roles: movable ? new Map([[value, 1]]) : undefined,
      };
    }
    if (typeof value !== "object" || value === null) return { blind: hashOfScalar(value), roles: undefined };
    const node = value instanceof RawNode ? value : undefined;
    const pattern: Pattern = { blind: node === undefined ? -1 : scramble(node.layout.index + 1), roles: undefined };
    if (depth > DEEPEST || (node !== undefined && met.has(node))) return pattern;
    if (node?.layout.heap !== undefined) met.add(node);
    const parts = node?.parts ?? (value as Value[]);
    for (let at = 0; at < parts.length; at++) {
      absorb(pattern, this.patternOfValue(parts[at], met, depth + 1), node?.layout.unordered ? 0 : at + 1);
    }
    return pattern;
  }

  /** Links are in no order, and a message's place counts only within an ordered one. */
  private absorbMessages(pattern: Pattern, inbox: ComponentId): void {
    const { inboxes, messages } = this.store;
    const list = inboxes.list(inbox);
    let position = 0;
    for (const [at, message] of list.entries()) {
      position = at > 0 && messages.keepsOrder(list[at - 1], message) ? position + 1 : 0;
      const inner = this.messages.get(message) ?? this.patternOf(message);
      this.messages.set(message, inner);
      absorb(pattern, inner, position);
    }
  }
}

/** Adds a part at a position. Sums make the order of parts with one position irrelevant. */
function absorb(whole: Pattern, part: Pattern, position: number): void {
  const place = combine(part.blind, position);
  whole.blind = (whole.blind + place) | 0;
  if (part.roles === undefined) return;
  whole.roles ??= new Map();
  for (const [name, role] of part.roles)
    whole.roles.set(name, ((whole.roles.get(name) ?? 0) + combine(role, place)) | 0);
}

function hashOfScalar(value: Value): number {
  if (typeof value === "number") return scramble(value | 0);
  const text = String(value);
  let hash = text.length;
  for (let at = 0; at < text.length; at++) hash = combine(hash, text.charCodeAt(at));
  return hash;
}
