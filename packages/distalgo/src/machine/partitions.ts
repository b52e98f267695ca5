// `--partitions N`: the network is a process of its own. To cut links is its fault, and to heal them its ordinary step,
// which a fair run must take. It posts the cuts in the directory, and a message that is sent across one is lost.
import { type Input, type Inspection, Name, type Namer, type Port, type Status } from "@allways/kernel";
import type { CallSite } from "../code/instruction.ts";
import { Op } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { Cut, Directory, entriesOf, Group, Listing } from "./directory.ts";
import type { Vm } from "./vm.ts";

export class Network {
  constructor(
    readonly directory: Name,
    /** How many more times it may cut links. */
    readonly budget: number,
    readonly cuts: readonly Cut[],
  ) {}
}

export function spawnNetwork({ unit, process, port }: Vm): void {
  const { partitions = 0 } = unit.request.model;
  if (partitions > 0) port.spawn(port.fresh("process"), new Network(process.directory as Name, partitions, []));
}

export function separates(cut: Cut, a: Name, b: Name): boolean {
  const [left, right] = cut.groups.map(({ members }) => members);
  return (left.includes(a) && right.includes(b)) || (left.includes(b) && right.includes(a));
}

export function isCutOff(vm: Vm, to: Name): boolean {
  if (!vm.unit.request.model.partitions || to === vm.self) return false;
  return entriesOf(vm).some((entry) => entry instanceof Cut && separates(entry, vm.self, to));
}

/** A main that only starts the others needs no place in a group. */
function mainUsesLinks({ main, codes }: Unit): boolean {
  const sends = codes.some(
    ({ owner, instructions }) =>
      owner === main && instructions.some(({ op, data }) => op === Op.CallMember && (data as CallSite).name === "send"),
  );
  return sends || main.received.sites.length > 0;
}

function words(cut: Cut, namer: Namer | undefined): string {
  const sides = cut.groups.map(({ members }) => members.map((id) => namer?.nameOf(id)).sort());
  const [left, right] = sides.map((names) => (names.length > 1 ? `{${names.join(", ")}}` : names[0])).sort();
  return `${left} and ${right}`;
}

/** One link, or a division of all the members into two groups. */
function chooseCut(members: readonly Name[], port: Port): Cut {
  const between = (left: readonly Name[], right: readonly Name[]): Cut => new Cut([new Group(left), new Group(right)]);
  const links = members.flatMap((a, index) => members.slice(0, index).map((b) => between([a], [b])));
  const cutAt = (choice: number): Cut => {
    if (choice < links.length) return links[choice];
    const left = members.filter((_, bit) => Math.floor((choice - links.length + 1) / 2 ** bit) % 2 === 1);
    return between(
      left,
      members.filter((id) => !left.includes(id)),
    );
  };
  const explain = (choice: number): string => `between ${words(cutAt(choice), port.narrator)}`;
  return cutAt(port.choose(links.length + 2 ** (members.length - 1) - 1, undefined, explain));
}

/** Under `--timeouts idle` a step that must be taken would come before every timeout, so healing is a timeout too. */
function healsWhenIdle({ request }: Unit, { cuts }: Network): boolean {
  return cuts.length > 0 && request.model.timeouts === "idle";
}

export function stepNetwork(unit: Unit, network: Network, input: Input, port: Port): Network {
  const { directory, budget, cuts } = network;
  const { entries } = port.read(directory) as Directory;
  let next: Network;
  const healsEarly = (): boolean =>
    healsWhenIdle(unit, network) &&
    (budget === 0 || port.choose(2, undefined, (choice) => (choice === 1 ? "ends a cut" : "cuts more links")) === 1);
  if (input.kind === "fault" && !healsEarly()) {
    const all = entries.flatMap((entry) => (entry instanceof Listing ? [entry.id] : []));
    const members = mainUsesLinks(unit) ? all : all.filter((id) => id !== Name.root);
    if (members.length < 2) return network;
    next = new Network(directory, budget - 1, [...cuts, chooseCut(members, port)]);
  } else {
    const explain = (choice: number): string => `heals the links between ${words(cuts[choice], port.narrator)}`;
    if (cuts.length === 1) port.narrator?.note(explain(0));
    next = new Network(directory, budget, cuts.toSpliced(port.choose(cuts.length, undefined, explain), 1));
  }
  port.write(directory, new Directory([...entries.filter((entry) => !(entry instanceof Cut)), ...next.cuts]));
  return next;
}

export function networkStatus(unit: Unit, network: Network): Status {
  const { budget, cuts } = network;
  const isIdle = healsWhenIdle(unit, network);
  return {
    kind: "network",
    offers: cuts.length > 0 ? [{ kind: isIdle ? "timeout" : "step" }] : [],
    finished: budget === 0 && cuts.length === 0,
    idle: true,
    fault: isIdle ? "changes" : budget > 0 ? "cuts the links" : undefined,
    view: unit.readsFaults ? new Network(network.directory, 0, cuts) : undefined,
  };
}

export function inspectNetwork({ cuts }: Network, namer: Namer): Inspection {
  const text = cuts.map((cut) => `between ${words(cut, namer)}`).join("; ");
  return { standings: [{}], variables: [{ name: "cut", text: text || "nowhere" }] };
}
