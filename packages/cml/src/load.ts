import { type LoadRequest, PointList, type Program, type Source, type Warning } from "@allways/kernel";
import { guardStack, quote, readingProperty, refuse, type Span } from "@allways/syntax";
import type { Lambda } from "./compile/core.ts";
import { emitAll } from "./compile/emitter.ts";
import {
  compileEntry,
  compileFile,
  finishRoot,
  idlenessWarnings,
  isSupervised,
  libraryWarnings,
  likelyEntry,
  mayCall,
  runsNothing,
  STARTS_THREADS,
  startOf,
} from "./compile/program.ts";
import { Scope } from "./compile/scope.ts";
import { type BlockSite, Unit } from "./compile/unit.ts";
import { Library } from "./library/library.ts";
import { Assumptions, NAMED_SYNC_VARS } from "./machine/assumptions.ts";
import type { Code } from "./machine/code.ts";
import { loosen } from "./machine/copies.ts";
import { Loops } from "./machine/loops.ts";
import { machineOf } from "./machine/machine.ts";
import type { Runtime } from "./machine/runtime.ts";
import { newThread, refuseIdleProgram } from "./machine/step.ts";
import { Call, type Thread } from "./machine/thread.ts";
import { Closure, UNIT } from "./machine/values.ts";
import { extensionOf, isProject, ProjectFiles } from "./project/files.ts";
import { compileGiven } from "./project/sources.ts";
import { PropertyCompiler } from "./properties/compiler.ts";
import { evaluatorOf } from "./properties/evaluator.ts";
import { observe } from "./properties/observation.ts";
import type { Dialect } from "./syntax/scanner.ts";

const ENTRY = "--entry";
const MLTON_INT_BITS = 32;
const MAKES_UNKNOWN = /^(Time\.now|Timer\.|(MLton\.)?Random\.)/;
const NUMBERS_THREADS = ["CML.hashTid", "CML.tidToString"];

function dialectOf(sources: readonly Source[]): Dialect {
  const mini = sources.find(({ file }) => file.toLowerCase().endsWith(".cml"));
  if (mini && sources.length > 1) refuse("usage", "a mini-CML program is one file", startOf(mini));
  return mini ? "mini" : "sml";
}

/** Turns the files and the entry into the core language. */
function compileSources(request: LoadRequest, dialect: Dialect, files: ProjectFiles, warnings: Warning[]): BlockSite {
  const readUsed = (path: string, at: Span): Source | undefined => {
    const source = request.readSibling(path) ?? refuse("file", `can't read ${quote(path)}`, at);
    return files.note(source) ? source : undefined;
  };
  const unit = new Unit(
    startOf(request.sources[request.sources.length - 1]),
    (made) => new Library(made, dialect, request.files),
    readUsed,
    request.model.intBits ??
      (request.sources.some(({ file }) => extensionOf(file) === "mlb") ? MLTON_INT_BITS : undefined),
  );
  const library = (unit.builtins as Library).outermost;
  const site = { unit, scope: new Scope(library), lambda: unit.root, path: "", statements: [] };
  const compile = (source: Source, scope: Scope): void => {
    files.note(source);
    compileFile(source, dialect, { ...site, scope });
  };
  compileGiven(request, site.scope, { files, library, warnings, compile });
  const { entry } = request.model;
  if (entry !== undefined) {
    if (dialect === "mini") refuse("usage", "a mini-CML file is one expression, and takes no --entry");
    readingProperty({ option: ENTRY, text: entry }, (source) => compileEntry(source, site));
  }
  finishRoot(site);
  return site;
}

/** The function that a curried function of the library comes to with its last argument. */
function innermost(library: Library, name: string): Lambda {
  let { lambda } = library.meaning(name) as { readonly lambda: Lambda };
  while (lambda.body.kind === "function") lambda = lambda.body.lambda;
  return lambda;
}

export function loadCml(request: LoadRequest): Program {
  const { demand, model, args } = request;
  const dialect = dialectOf(request.sources);
  const projectFiles = new ProjectFiles(request);
  const { sources } = projectFiles;
  const warnings: Warning[] = [];
  const { unit, scope } = compileSources(request, dialect, projectFiles, warnings);
  const library = unit.builtins as Library;
  const isUsers = (file: string): boolean => file === ENTRY || sources.some((source) => source.file === file);

  const mustRun = dialect === "sml" && model.entry === undefined;
  if (mustRun && runsNothing(unit)) refuseIdleProgram(unit.root.at, likelyEntry(unit));

  const assumptions = new Assumptions(demand.invalidated);
  const compiler = new PropertyCompiler(unit, scope, library.scopeFor("sml", false), isUsers, assumptions);
  const properties = demand.expressions.map((expression) => compiler.compile(expression));
  const [andThen, orElse] = ["Machine.andThen", "Machine.orElse"].map((name) => innermost(library, name));
  const cleaners = unit.users.has("Machine.cleaners")
    ? { doit: innermost(library, "Cleaners.doit"), shutdown: innermost(library, "Cleaners.shutdown") }
    : undefined;
  const points = new PointList();
  const codes = guardStack(
    () => unit.root.at,
    () => emitAll(unit, points, isUsers),
  );
  const codeOf = (lambda: Lambda): Code => codes.get(lambda) as Code;
  // A bare line number is one of the last file that the user named, or of a project's last member.
  const named = new Set(request.sources.map(({ file }) => file));
  const members = sources.map(({ file }) => file).filter((file) => !isProject(file));
  const files = [...members.filter((file) => !named.has(file)), ...members.filter((file) => named.has(file))];
  const loops = new Loops(codes.values());
  const observation = observe(compiler, request, { unit, codes, loops, points, files });
  const callsDoit = mayCall(unit, ["RunCML.doit"]);
  const hasUnknowns = [...unit.users.keys()].some((name) => MAKES_UNKNOWN.test(name));
  const runtime: Runtime = {
    codes: [...codes.values()],
    natives: unit.natives,
    constructors: unit.constructors,
    helpers: {
      andThen: codeOf(andThen),
      orElse: codeOf(orElse),
      resumeSync: library.native("Machine.resumeSync"),
      exit: library.native("Machine.exit"),
      cleaners: cleaners && { doit: codeOf(cleaners.doit), shutdown: codeOf(cleaners.shutdown) },
      checkResult: library.native("Machine.checkResult"),
      stopAll: library.native("Machine.stopAll"),
    },
    loops,
    ...observation,
    assumptions,
    watchesAllSyncVars: !assumptions.makes(NAMED_SYNC_VARS),
    hasUnknowns,
    loosen: hasUnknowns ? loosen : (value) => value,
    ordersThreads: unit.users.has("CML.compareTid"),
    callsDoit,
    start: unit.root.at,
    args,
    model,
    demand,
  };

  function initial(): Thread {
    const first = new Call(new Closure(codeOf(unit.launcher), []), UNIT);
    const root = newThread(runtime, callsDoit || isSupervised(unit) ? "top level" : "main", true, first);
    root.isPrelude = mustRun && STARTS_THREADS.some((name) => unit.users.has(name));
    return root;
  }

  const compiled = properties.map((property) => ({
    ...property,
    code: codeOf(property.lambda),
    captured: [...property.lambda.captures].map((variable) => compiler.watched.keyOf(variable)),
  }));
  return {
    machine: machineOf(runtime, initial),
    sources,
    points: points.all,
    warnings: [...warnings, ...idlenessWarnings(unit, request), ...libraryWarnings(unit)],
    assumptions: [
      ...(unit.intBits === 63 ? [] : [`int and word have ${unit.intBits} bits`]),
      ...(model.idle?.length ? [`a thread is idle in ${model.idle.join(", ")}`] : []),
      ...(mayCall(unit, NUMBERS_THREADS) ? ["thread ids are numbered in one fixed way, and reused"] : []),
    ],
    forgotten: [],
    invalidated: () => assumptions.refuted,
    defaultFairness: "strong",
    ...evaluatorOf(runtime, compiled, compiler.places),
  };
}
