import { type LoadRequest, type Machine, Name, type Program, type Warning, type World } from "@allways/kernel";
import { refuse } from "@allways/syntax";
import { link } from "./analysis/link.ts";
import type { ProcessClass } from "./code/process-class.ts";
import { settleRestarts } from "./code/restarts.ts";
import { Unit } from "./code/unit.ts";
import { dialectOf, ModuleLoader } from "./compile/modules.ts";
import { findSpecification } from "./compile/operation-bounds.ts";
import { clocksOf } from "./machine/clocks.ts";
import { inheritGlobals, newProcess } from "./machine/creation.ts";
import { detachedPort, runAtLoad, settleAtLoad } from "./machine/detached.ts";
import { inspect, showMessage } from "./machine/inspect.ts";
import { observedWorld, observesYields } from "./machine/observation.ts";
import { inspectNetwork, Network, networkStatus, stepNetwork } from "./machine/partitions.ts";
import { shapesOf } from "./machine/shapes.ts";
import { Mode, Phase, type Process } from "./machine/state.ts";
import { statusOf } from "./machine/status.ts";
import { step } from "./machine/step.ts";
import { Vm } from "./machine/vm.ts";
import { loadForgeries } from "./properties/faults.ts";
import { Properties } from "./properties/index.ts";

export function loadDistAlgo(request: LoadRequest): Program {
  const { sources, demand, model } = request;
  if (sources.length > 1) {
    refuse(
      "usage",
      "a DistAlgo program is one file",
      undefined,
      "name only the file with main; it finds the modules that it imports",
    );
  }
  const dialect = dialectOf(sources[0].file);
  const unit = new Unit(request, dialect === "dap" || model.selectiveReceive === true);
  const counted = demand.places.map((text) => unit.places.add(text, "--mutex", false));
  const properties = new Properties(unit, dialect);
  new ModuleLoader(unit, (code) => runAtLoad(unit, code)).loadProgram(sources[0]);
  loadForgeries(unit);
  findSpecification(unit);
  unit.places.check();
  for (const label of demand.visible.labels) unit.places.checkVisible(label);
  properties.compile();
  link(unit, (effects) => {
    properties.watch(effects);
    settleRestarts(unit);
  });
  unit.project.complete(unit);
  settleAtLoad(unit);
  requireStart(unit);
  const { evaluators } = properties;
  return {
    machine: properties.monitor(machineOf(unit, counted)),
    sources: unit.modules.map(({ source }) => source).filter(({ text }) => text !== ""),
    points: unit.points,
    warnings: [...unit.warnings, ...optionWarnings(unit, counted)],
    assumptions: [...assumptionsOf(unit), ...unit.project.statements],
    forgotten: unit.forgotten,
    invalidated: () => unit.assumptions.invalidated,
    defaultFairness: "weak",
    holds(index, world, bindings) {
      const observed = observedWorld(unit, world, demand.expressions[index].role);
      return observed && evaluators[index].holds(observed, bindings);
    },
    explain: (index, world, bindings) =>
      evaluators[index].explain(observedWorld(unit, world, "atom") as World, bindings),
    isKind: (kind, wanted) =>
      unit.classes.some(({ name, mro }) => name === kind && mro.some((base) => base.name === wanted)),
  };
}

/** A program that only prints its usage has no fault to find. */
function requireStart(unit: Unit): void {
  if (unit.classes.every((klass) => klass === unit.main)) return;
  const { file, line, column } = unit.main.at;
  const unreached = "no run starts a process: does the program need arguments, after --?";
  unit.startPoint = unit.points.push({ kind: "line", at: { file, line, column }, unreached, isEssential: true }) - 1;
}

function optionWarnings(unit: Unit, counted: readonly number[]): Warning[] {
  const warnings = counted
    .filter((place) => unit.places.isPoint(place))
    .map((place) => {
      const { text } = unit.places.all[place];
      const range = `--mutex ${text}..${unit.places.labelAfter(text) ?? "TO"}`;
      return {
        message: `--mutex ${text} checks only that no two processes stand at that one point together`,
        hint: `to cover a whole critical section, add the label or line where it ends: ${range}`,
      };
    });
  if (observesYields(unit) && unit.request.demand.expressions.some(({ role }) => role === "bound")) {
    warnings.push({
      message:
        "with --observe yields, a process that leaves the --bound loses all that it sent since its last yield point",
      hint: "leave room in the bound for one more round than you want checked",
    });
  }
  return warnings;
}

function machineOf(unit: Unit, counted: readonly number[]): Machine<Process | Network> {
  const shapes = shapesOf(unit);
  for (const shape of shapes) unit.shapes.set(shape.type, shape);
  return {
    shapes,
    strings: [...new Set(["setup", "start", "end", ...unit.strings])],
    naming: "creation",
    initial() {
      const main = Object.assign(newProcess(unit, unit.main), {
        mode: Mode.Running,
        phase: Phase.Loading,
        isAlone: true,
      });
      const vm = new Vm(unit, main, detachedPort(Name.root, new Uint8Array(), {}), unit.classTable);
      inheritGlobals(vm, main, unit.ownGlobals, unit.ownClassTable);
      return main;
    },
    status: (local) => (local instanceof Network ? networkStatus(unit, local) : statusOf(unit, counted, local)),
    hasOwnFaults: unit.hasOwnFaults,
    step: (local, input, port) =>
      local instanceof Network ? stepNetwork(unit, local, input, port) : step(unit, local, input, port),
    clocks: unit.clockUse && clocksOf(unit.clockUse),
    inspect: (local, self, namer) =>
      local instanceof Network ? inspectNetwork(local, namer) : inspect(unit, local, self, namer),
    show: (message, namer) => showMessage(unit, message, namer),
  };
}

const CHANNELS = {
  fifo: "fifo",
  reorder: "may reorder",
  "lossy-fifo": "may lose, but keep order",
  lossy: "may lose and reorder",
} as const;

function assumptionsOf({ classes, request: { model } }: Unit): string[] {
  const stated = (title: string, word: (klass: ProcessClass) => string): string => {
    const words = new Set(classes.map(word));
    return `${title}: ${words.size === 1 ? [...words][0] : classes.map((klass) => `${word(klass)} (${klass.name})`).join(", ")}`;
  };
  return [
    stated("channels", ({ settings }) => CHANNELS[settings.channel]),
    stated("handling", ({ settings }) => settings.handling),
    ...(model.selectiveReceive ? ["selective receive"] : []),
    ...(model.start === "together" ? ["no process takes a message before it is started (--start together)"] : []),
    ...(model.observe === "yields" ? ["properties are tested only at yield points"] : []),
    ...(model.durable ?? []).map((text) => `durable: ${text}`),
    ...(model.partitions ? [`at most ${model.partitions} partition${model.partitions === 1 ? "" : "s"}`] : []),
    ...(model.byzantine ? [`at most ${model.byzantine} Byzantine, forging ${model.forge} at yield points`] : []),
    ...(model.linearizable ? [`${model.operations} must be linearizable as one ${model.linearizable}`] : []),
    ...(model.messageBufferSize ? [`messages of up to ${model.messageBufferSize} bytes`] : []),
  ];
}
