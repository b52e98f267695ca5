// Runs one program in every mode, and holds each answer against that of the literal kernel with the exact store.
import { join } from "node:path";
import { check, outcomes, replay, simulate, stateGraph } from "@allways/engine";
import { refines } from "@allways/engine/refinement";
import { expect } from "vitest";
import { recipeFor, taskFor } from "../../packages/allways/src/program/task.ts";
import { SOME_LOOP_IGNORES_ORDER, SOMETHING_IS_UNWATCHED } from "../../packages/distalgo/src/code/assumption-names.ts";
import { ROOT } from "../support/cli.ts";
import { audited } from "./audit.ts";
import { EITHER } from "./distalgo-themes.ts";

/** `--literal` shares these two shortcuts of DistAlgo's with the other modes, so each has a mode without it. */
const REFERENCE = { literal: true, store: "exact", without: [SOME_LOOP_IGNORES_ORDER] };
const WATCHING_ALL = { without: [SOMETHING_IS_UNWATCHED], isAudited: true };
const UNREDUCED = { por: false, symmetry: false };
const ALONE = [
  UNREDUCED,
  { ...UNREDUCED, search: "dfs", store: "exact" },
  { por: false },
  { symmetry: false },
  {},
  { search: "dfs" },
  { store: "exact" },
];
const THREADED = [UNREDUCED, { por: false }, { symmetry: false }, {}].map((mode) => ({ ...mode, workers: 2 }));
const BUDGETS = ["maxTimeouts", "maxLosses", "crashes", "duplicates", "restarts", "partitions"];
/** A mode that needs this many times the states allowed to the literal kernel is taken to be endless. */
const SLACK = 10;
const SIMULATED_RUNS = 8;
const SIMULATED_STEPS = 100;
/** Steps that a trace shows, though the search took them together with another. */
const FUSED = ["loss", "reorder", "arrival"];

/** Gives a function that makes a task of the program. It compiles each form once, since that takes longest. */
function tasksOf({ file, text, model }, question, faults = []) {
  const compiled = new Map();
  return async ({ without, isAudited, ...mode }) => {
    const recipe = recipeFor([{ file, text }], { workers: 1, ...model, ...question, ...mode });
    const task = await taskFor(recipe);
    const load = (demand) => {
      const key = JSON.stringify([recipe.model, demand]);
      if (!compiled.has(key)) compiled.set(key, task.load(demand));
      return isAudited ? audited(compiled.get(key), faults) : compiled.get(key);
    };
    return {
      ...task,
      load,
      invalidated: without,
      thread: { file: join(ROOT, "dist/worker.cjs"), recipe, eager: true },
    };
  };
}

/** Gives a function that runs a command on the program. */
function runnerOf(program, question) {
  const faults = [];
  const taskOf = tasksOf(program, question, faults);
  const lines = program.text.split("\n");
  const run = async (command, mode) => {
    const { result, coverage } = await command(await taskOf(mode));
    expect([...new Set(faults)]).toEqual([]);
    // How far the step that crosses a bound gets depends on the size of steps.
    const exact = question.bound ? [] : coverage.filter(({ at }) => !lines[at.line - 1]?.endsWith(EITHER));
    return { ...result, coverage: exact };
  };
  return Object.assign(run, { isDistAlgo: /\.dap?$/.test(program.file) });
}

function outcomesOf({ complete, outcomes: ends }) {
  return { complete, ends: ends.map(({ end, output }) => `${end}: ${output.join(" / ")}`).sort() };
}

/** Of several violations a search may meet any. But only a whole search refutes a `sometimes`, or verifies. */
function verdictOf({ verdict, violation, coverage }) {
  const unmet = violation?.kind === "sometimes" ? violation.property : undefined;
  const unreached = coverage
    .filter(({ reached }) => !reached)
    .map(({ kind, at, name = "" }) => `${at.line} ${kind} ${name}`);
  return { verdict, unmet, unreached: verdict === "verified" || unmet ? unreached : undefined };
}

const ranOut = ({ gaps }) => gaps.some(({ kind }) => kind === "states");

const lengthOf = ({ violation }) => violation.trace.filter(({ kind }) => !FUSED.includes(kind)).length;

/** Gives `undefined` if a property raises in some state, as a sum does when a field holds an id. */
const unlessRaising = (running) =>
  running.catch((error) => {
    if (error.diagnostic?.code !== "property") throw error;
  });

/**
 * Returns what the comparison exercised: the answer and the reductions that ran. It is `undefined` if the literal
 * kernel needs more than `maxStates`.
 */
async function compare(command, answerOf, run, { modes, maxStates }) {
  const reference = await unlessRaising(run(command, { ...REFERENCE, maxStates }));
  if (reference && ranOut(reference)) return undefined;
  const exercised = new Set([reference ? (reference.verdict ?? "outcomes") : "raised"]);
  const results = [];
  const firstByPor = new Map();
  for (const mode of modes) {
    const result = await unlessRaising(run(command, { ...mode, maxStates: maxStates && SLACK * maxStates }));
    const label = `mode ${JSON.stringify(mode)}`;
    // Where the reference stopped early, the states may be endless, and a depth-first search can be lost in them.
    const stoppedEarly = !reference || (reference.violation && reference.violation.kind !== "sometimes");
    if (mode.search === "dfs" && stoppedEarly && result?.verdict === "incomplete" && ranOut(result)) {
      exercised.add("lost in depth");
      continue;
    }
    if (mode.isAudited && result && ranOut(result)) continue;
    if (!result || !reference) {
      // A search may meet a violation before the state in which the property raises.
      expect((result ?? reference)?.verdict ?? "violated", label).toBe("violated");
      continue;
    }
    expect(answerOf(result), label).toEqual(answerOf(reference));
    for (const { name, ran } of result.reductions) if (ran) exercised.add(name);
    // What is watched decides where steps end.
    if (mode.isAudited) continue;
    results.push(result);
    const [unreduced] = results;
    if (!firstByPor.has(mode.por)) firstByPor.set(mode.por, result);
    // A DistAlgo process that may defer its receives does not stop where it could have taken one.
    const peer = run.isDistAlgo ? firstByPor.get(mode.por) : unreduced;
    if (result.violation?.shortest && peer.violation.shortest && result.violation.loop === undefined) {
      expect(lengthOf(result), `the shortest counterexample, ${label}`).toBe(lengthOf(peer));
    }
    if (mode.por === false && mode.symmetry === false && result.violation === undefined) {
      expect(result.states, `the number of states, ${label}`).toBe(unreduced.states);
    }
  }
  return exercised;
}

export function compareOutcomes(program, question, { threads, maxStates }) {
  const modes = threads ? [...ALONE, THREADED.at(-1)] : ALONE;
  return compare(outcomes, outcomesOf, runnerOf(program, question), { modes, maxStates });
}

/** What `check` and `simulate` show must be a run of the program, and fail there. */
async function checkCounterexamples(run, exercised, maxStates) {
  const commands = { check, simulate: (task) => simulate(task, { runs: SIMULATED_RUNS }) };
  for (const [name, command] of Object.entries(commands)) {
    const limits = name === "check" ? { maxStates: maxStates && SLACK * maxStates } : { maxDepth: SIMULATED_STEPS };
    const { violation } = (await unlessRaising(run(command, limits))) ?? {};
    if (violation === undefined) continue;
    const replayed = await run((task) => replay(task, violation), {});
    expect(replayed.verdict, `the replay of what ${name} found`).toBe("violated");
    exercised.add(`replay of ${name}`);
  }
}

export async function compareSafety(program, question, { threads, maxStates }) {
  const run = runnerOf(program, question);
  // What a bound, `--observe yields` and `old` mean depends on which changes are seen.
  const isSeenAlike = !question.bound && !program.model.observe && !JSON.stringify(question).includes("old(");
  const watches = run.isDistAlgo && isSeenAlike;
  const modes = [...ALONE, ...(threads ? THREADED : []), ...(watches ? [WATCHING_ALL] : [])];
  const exercised = await compare(check, verdictOf, run, { modes, maxStates });
  if (exercised?.has("verified")) {
    const sampled = await run((task) => simulate(task, { runs: SIMULATED_RUNS }), { maxDepth: SIMULATED_STEPS });
    expect(sampled.verdict, "simulate").toBe("incomplete");
  }
  if (exercised?.has("violated") && question.sometimes === undefined)
    await checkCounterexamples(run, exercised, maxStates);
  // More faults can only help a `sometimes`.
  if (!exercised?.has("violated") || question.sometimes !== undefined) return exercised;
  for (const budget of BUDGETS.filter((name) => program.model[name] !== undefined)) {
    const raised = await unlessRaising(run(check, { [budget]: program.model[budget] + 1, maxStates }));
    if (raised && !ranOut(raised)) expect(raised.verdict, `with ${budget} raised`).toBe("violated");
    exercised.add("budgets");
  }
  return exercised;
}

export function compareLiveness(program, question, { maxStates }) {
  const modes = [UNREDUCED, { por: false }, { symmetry: false }, {}, { search: "dfs", store: "exact", workers: 2 }];
  return compare(check, verdictOf, runnerOf(program, question), { modes, maxStates });
}

/** The program and its literal form must refine each other, and both must stand alike to another program. */
export async function compareRefinement(program, { other }, { maxStates }) {
  const [taskOf, otherTaskOf] = [tasksOf(program, {}), tasksOf(other, {})];
  const verdictOf = async (impl, spec) => {
    const { result } = await refines(await impl, await spec, { labels: [], tags: [] });
    return ranOut(result) ? undefined : result.verdict;
  };
  const [literal, usual] = [{ ...REFERENCE, maxStates }, { maxStates: SLACK * maxStates }];
  const itself = await verdictOf(taskOf(literal), taskOf(literal));
  if (itself === undefined) return undefined;
  expect(itself).not.toBe("violated");
  expect(await verdictOf(taskOf(usual), taskOf(literal)), "the usual form refines the literal").toBe(itself);
  expect(await verdictOf(taskOf({ ...literal, ...usual }), taskOf(usual)), "the literal form refines the usual").toBe(
    itself,
  );
  const reference = await verdictOf(taskOf(literal), otherTaskOf(literal));
  if (reference !== undefined) expect(await verdictOf(taskOf(usual), otherTaskOf(usual))).toBe(reference);
  return new Set([itself, reference ?? itself]);
}

/** The graph has the states of an unreduced search, and ends in the ways that the literal kernel does. */
export async function compareGraph(program, _question, { maxStates }) {
  const { states, edges, complete } = await stateGraph(await tasksOf(program, {})(UNREDUCED));
  const run = runnerOf(program, {});
  const reference = complete ? await run(outcomes, { ...REFERENCE, maxStates }) : undefined;
  if (!reference?.complete) return undefined;
  const endsOf = (list) => [...new Set(list.flatMap(({ end }) => end ?? []))].sort();
  expect(endsOf(states)).toEqual(endsOf(reference.outcomes));
  expect(new Set([0, ...edges.map(({ to }) => to)]).size, "the states that edges lead to").toBe(states.length);
  const searched = await run(check, UNREDUCED);
  // A search also drops clocks that no process will read.
  const dropsClocks = searched.reductions.some(({ detail }) => /after the(ir)? last read/.test(detail));
  if (searched.verdict === "verified" && !dropsClocks)
    expect(states.length, "the number of states").toBe(searched.states);
  return new Set(["graph"]);
}
