// Runs one program in every mode, and holds each answer against that of the literal kernel with the exact store.
import { join } from "node:path";
import { check, outcomes } from "@allways/engine";
import { expect } from "vitest";
import { recipeFor, taskFor } from "../../packages/allways/src/program/task.ts";
import { ROOT } from "../support/cli.ts";

const REFERENCE = { literal: true, store: "exact" };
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
const BUDGETS = ["maxTimeouts", "maxLosses", "crashes", "duplicates"];
/** A mode that needs this many times the states allowed to the literal kernel is taken to be endless. */
const SLACK = 10;
/** Steps that a trace shows, though the search took them together with another. */
const FUSED = ["loss", "reorder", "arrival"];

/** Gives a function that runs a command on the program. It compiles each form once, since that takes longest. */
function runnerOf({ file, text, model }, question) {
  const compiled = new Map();
  return async (command, mode) => {
    const recipe = recipeFor([{ file, text }], { workers: 1, ...model, ...question, ...mode });
    const task = await taskFor(recipe);
    const load = (demand) => {
      const key = JSON.stringify([recipe.model, demand]);
      if (!compiled.has(key)) compiled.set(key, task.load(demand));
      return compiled.get(key);
    };
    const { result, coverage } = await command({
      ...task,
      load,
      thread: { file: join(ROOT, "dist/worker.cjs"), recipe, eager: true },
    });
    // How far the step that crosses a bound gets depends on the size of steps.
    return { ...result, coverage: question.bound ? [] : coverage };
  };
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
  for (const mode of modes) {
    const result = await unlessRaising(run(command, { ...mode, maxStates: maxStates && SLACK * maxStates }));
    const label = `mode ${JSON.stringify(mode)}`;
    // Where the reference stopped early, the states may be endless, and a depth-first search can be lost in them.
    const stoppedEarly = !reference || (reference.violation && reference.violation.kind !== "sometimes");
    if (mode.search === "dfs" && stoppedEarly && result?.verdict === "incomplete" && ranOut(result)) {
      exercised.add("lost in depth");
      continue;
    }
    if (!result || !reference) {
      // A search may meet a violation before the state in which the property raises.
      expect((result ?? reference)?.verdict ?? "violated", label).toBe("violated");
      continue;
    }
    expect(answerOf(result), label).toEqual(answerOf(reference));
    for (const { name, ran } of result.reductions) if (ran) exercised.add(name);
    results.push(result);
    const [unreduced] = results;
    if (result.violation?.shortest && unreduced.violation.shortest && result.violation.loop === undefined) {
      expect(lengthOf(result), `the shortest counterexample, ${label}`).toBe(lengthOf(unreduced));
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

export async function compareSafety(program, question, { threads, maxStates }) {
  const run = runnerOf(program, question);
  const exercised = await compare(check, verdictOf, run, {
    modes: threads ? [...ALONE, ...THREADED] : ALONE,
    maxStates,
  });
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
