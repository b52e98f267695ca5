// A conservative effect analysis over the call graph, on which the other analyses rest.
import { Native, PyClass, PyModule, type PyValue, TYPES } from "@allways/python";
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, type Instruction, type Mark, Op, type Operation } from "../code/instruction.ts";
import { isReadingFunction, isReadingMethod } from "../code/natives.ts";
import type { ProcessClass } from "../code/process-class.ts";
import { type Unit, UserModule } from "../code/unit.ts";
import { PyFunction } from "../machine/values.ts";
import { isCall } from "./liveness.ts";

const PRIMITIVE_EFFECTS: ReadonlyMap<string, Effect> = new Map([
  ["send", Effect.Sends],
  ...["new", "setup", "start", "end"].map((name) => [name, Effect.Commands] as const),
  ...["reset", "incr_logical_clock"].map((name) => [name, Effect.Changes] as const),
  ["exit", Effect.Exits],
]);

/** What one instruction does itself, and the code that it may run. */
interface Action {
  readonly effect: Effect;
  readonly callees: readonly Code[];
  /** It can give another value each time. */
  readonly draws?: boolean;
}

const NOTHING: Action = { effect: Effect.None, callees: [] };
const ANYTHING: Action = { effect: Effect.Any, callees: [] };

/** What running each piece of code may do. Whatever the text leaves open counts as every effect. */
export class Effects {
  private readonly actions = new Map<Code, Action[]>();
  private readonly totals = new Map<Code, Effect>();
  private readonly byName = new Map<string, Code[]>();
  /** The effects of the special methods that operators and built-ins call without a trace in the text. */
  private readonly ambient: Effect;
  private readonly hasDefaultDicts: boolean;
  private readonly hasQueues: boolean;

  /** `codes` are those that can run once the modules are loaded. */
  constructor(
    private readonly unit: Unit,
    codes: readonly Code[],
  ) {
    for (const code of codes) this.byName.set(code.name, [...(this.byName.get(code.name) ?? []), code]);
    const mentions = (word: string): boolean => unit.modules.some(({ source }) => source.text.includes(word));
    this.hasDefaultDicts = mentions("defaultdict");
    this.hasQueues = mentions("Queue");
    for (const code of codes)
      this.actions.set(
        code,
        code.instructions.map((instruction) => this.actionOf(code, instruction)),
      );
    for (let changed = true; changed; ) {
      changed = false;
      for (const code of codes) {
        const total = this.sum(code, 0, code.instructions.length);
        changed ||= total !== (this.totals.get(code) ?? Effect.None);
        this.totals.set(code, total);
      }
    }
    const implicit = codes.filter(
      (code) => code.isGenerator || code.isDecorated || (/^__\w+__$/.test(code.name) && code.name !== "__init__"),
    );
    this.ambient = implicit.reduce(
      (all, code) => all | (code.isMethod ? 0 : (this.totals.get(code) as Effect)),
      // Any call or loop may use a file that other processes use too.
      unit.project.files.sharesFacts ? Effect.Any : Effect.None,
    );
  }

  /** Of the instructions from `start` up to, but without, `end`. */
  of(code: Code, start = 0, end = code.instructions.length): Effect {
    return this.sum(code, start, end) | this.ambient;
  }

  ofValue(value: PyValue | undefined): Effect {
    return value === undefined ? Effect.None : value instanceof PyFunction ? this.of(value.code) : Effect.Any;
  }

  /** Whether these instructions, or what they call, take a random value, read a clock or copy an object. */
  draws(code: Code, start: number, end: number): boolean {
    const called = [...this.reachedFrom(this.calleesOf(code, start, end))];
    const actions = [this.actions.get(code)?.slice(start, end), ...called.map((callee) => this.actions.get(callee))];
    return actions.some((some) => some?.some(({ draws }) => draws));
  }

  calleesOf(code: Code, start: number, end: number): Code[] {
    return (this.actions.get(code) as Action[]).slice(start, end).flatMap(({ callees }) => callees);
  }

  /** `roots` and all the code that they call by name. */
  reachedFrom(roots: readonly Code[]): Set<Code> {
    const reached = new Set(roots);
    for (const code of reached)
      for (const { callees } of this.actions.get(code) ?? []) for (const callee of callees) reached.add(callee);
    return reached;
  }

  private sum(code: Code, start: number, end: number): Effect {
    let total = Effect.None;
    for (const { effect, callees } of (this.actions.get(code) as Action[]).slice(start, end)) {
      total |= effect;
      for (const callee of callees) total |= this.totals.get(callee) ?? Effect.None;
    }
    return total;
  }

  private actionOf(code: Code, instruction: Instruction): Action {
    const only = (effect: Effect): Action => ({ effect, callees: [] });
    if (isCall(instruction)) return this.callAction(code, instruction);
    switch (instruction.op) {
      case Op.StoreGlobal:
      case Op.StoreField:
      case Op.StoreCell:
        return only(Effect.Changes);
      case Op.InPlace:
        return typeof code.constants[~instruction.b] === "number" && instruction.data !== "*"
          ? NOTHING
          : only(Effect.Changes);
      case Op.GetItem:
        return this.hasDefaultDicts ? only(Effect.Changes) : NOTHING;
      case Op.Apply:
        return (instruction.data as Operation).mutates ? only(Effect.Changes) : NOTHING;
      case Op.MakeFunction:
        return { effect: Effect.None, callees: [instruction.data as Code] };
      case Op.Mark: {
        const { enters, leaves, announces } = instruction.data as Mark;
        return enters.length + leaves.length > 0 || announces ? only(Effect.Shows) : NOTHING;
      }
      case Op.Yield:
        return ANYTHING;
      default:
        return NOTHING;
    }
  }

  private callAction(code: Code, { op, a, data }: Instruction): Action {
    const site = data as CallSite;
    const shown = { effect: this.unit.request.demand.visible.prints ? Effect.Shows : Effect.None, callees: [] };
    if (op === Op.CallMember)
      return this.memberAction(code.owner as ProcessClass, site, site.prints ? shown : undefined);
    if (site.prints) return shown;
    const known = site.slot ? (site.slot.isRebound ? undefined : site.slot.value) : code.constants[~a];
    if (op === Op.Call) return this.valueAction(known, site);
    if (known instanceof PyModule) return this.libraryAction(`${known.name}.${site.name}`, site);
    if (known instanceof UserModule) {
      const slot = known.slots.get(site.name);
      return slot?.isRebound ? ANYTHING : this.valueAction(slot?.value, site);
    }
    const callees = this.byName.get(site.name) ?? [];
    // An attribute that was assigned can hold any function, and a decorator can wrap a method in any.
    if (
      this.unit.assignedAttributes.has(site.name) ||
      callees.some(({ isDecorated }) => isDecorated) ||
      site.takesFunction
    )
      return ANYTHING;
    if (site.name === "write") return { effect: shown.effect | Effect.Changes, callees };
    const primitive = this.unit.classes.some(({ hasDecorators }) => hasDecorators)
      ? (PRIMITIVE_EFFECTS.get(site.name) ?? 0)
      : 0;
    return {
      effect:
        primitive |
        (isReadingMethod(site.name, this.hasQueues) || (callees.length > 0 && !isMutatorName(site.name))
          ? 0
          : Effect.Changes),
      callees,
    };
  }

  private libraryAction(name: string, site: CallSite): Action {
    if (
      site.takesFunction ||
      /^(map|filter|functools\.\w+|itertools\.(starmap|\w+while|filterfalse|groupby|accumulate))$/.test(name)
    )
      return ANYTHING;
    if (/^(sys\.exit|exit|quit|os\._exit)$/.test(name)) return { effect: Effect.Exits, callees: [] };
    const isReading = isReadingFunction(name) && !/^json\.(dump|load)$/.test(name);
    return { effect: isReading ? Effect.None : Effect.Changes, callees: [], draws: /^(random|time|copy)\./.test(name) };
  }

  private valueAction(value: PyValue | undefined, site: CallSite): Action {
    if (value instanceof PyFunction) return { effect: Effect.None, callees: [value.code] };
    if (value instanceof Native) return this.libraryAction(value.name, site);
    if (!(value instanceof PyClass)) return ANYTHING;
    if (value.key in TYPES) return this.libraryAction(value.key, site);
    return { effect: Effect.Changes, callees: this.byName.get("__init__") ?? [] };
  }

  private memberAction(owner: ProcessClass, site: CallSite, printing: Action | undefined): Action {
    const { name, isBare, after } = site;
    const isCommand = isBare && /^(setup|start|reset)$/.test(name);
    let effect = Effect.None;
    const callees = new Set<Code>();
    for (const klass of owner.heirs) {
      if (!isBare && !after && klass.hasField(name)) return ANYTHING;
      const method = isCommand ? undefined : klass.findMethod(name, after ? klass.mro.indexOf(after) + 1 : 0);
      if (!method) effect |= printing?.effect ?? (name === "setup" && !isBare ? 0 : (PRIMITIVE_EFFECTS.get(name) ?? 0));
      else if (method.value instanceof PyFunction && method.value.code.isMethod) callees.add(method.value.code);
      else return ANYTHING;
    }
    return { effect, callees: [...callees] };
  }
}

/** Whether a method of this name could belong to a built-in collection, even though the program defines one too. */
function isMutatorName(name: string): boolean {
  return /^(add|append|appendleft|clear|discard|extend|extendleft|get(_nowait)?|insert|move_to_end|pop|popitem|popleft|put(_nowait)?|remove|reverse|rotate|setdefault|sort|subtract|\w*update|__\w+__)$/.test(
    name,
  );
}
