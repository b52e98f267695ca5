import { refuse } from "@allways/syntax";
import { CallSite, type Mark, NONE, Op } from "../code/instruction.ts";
import type * as ast from "../syntax/ast.ts";
import { assign } from "./assignments.ts";
import { type Builder, Target } from "./builder.ts";
import { expression } from "./expressions.ts";
import * as operations from "./operations.ts";
import { define } from "./scope.ts";
import { block } from "./statements.ts";

/** Emits `body` so that an exception in it goes to `rescue`, which gets its register. Both then go on below. */
function guarded(
  builder: Builder,
  node: ast.Located,
  body: () => void,
  onwards: () => void,
  rescue: (caught: number) => void,
): void {
  const [outer, catcher, end] = [
    builder.catcher,
    { target: new Target(), register: builder.temporary() },
    new Target(),
  ];
  builder.catcher = catcher;
  body();
  builder.catcher = outer;
  onwards();
  builder.jump(node, end);
  builder.place(catcher.target);
  rescue(catcher.register);
  builder.place(end);
}

/** Emits `body`, with `cleanup` on each way out of it. `rescue` replaces that on the way of an exception. */
export function withCleanup(
  builder: Builder,
  node: ast.Located,
  body: () => void,
  cleanup: () => void,
  rescue = (caught: number): void => {
    const outer = builder.handling;
    builder.handling = caught;
    cleanup();
    builder.handling = outer;
    builder.emit(Op.Raise, node, { a: caught });
  },
): void {
  const { enclosures, catcher } = builder;
  const enclosed = (): void => {
    builder.enclosures = [...enclosures, { kind: "cleanup", catcher, emit: cleanup }];
    body();
    builder.enclosures = enclosures;
  };
  guarded(builder, node, enclosed, cleanup, rescue);
}

/** Emits the cleanups from here out to the innermost loop, or to the function's end, and then `leave`. */
export function leaveEnclosures(
  builder: Builder,
  toLoop: boolean,
  leave: (loop: { exit: Target; again: Target }) => void,
): void {
  const { enclosures, catcher } = builder;
  let depth = enclosures.length - 1;
  for (; depth >= 0 && !(toLoop && enclosures[depth].kind === "loop"); depth--) {
    const enclosure = enclosures[depth];
    if (enclosure.kind === "loop") continue;
    builder.enclosures = enclosures.slice(0, depth);
    builder.catcher = enclosure.catcher;
    enclosure.emit();
  }
  leave(enclosures[depth] as { exit: Target; again: Target });
  [builder.enclosures, builder.catcher] = [enclosures, catcher];
}

export function tryStatement(builder: Builder, node: ast.Try): void {
  const body = (): void => block(builder, node.body);
  const attempt = node.handlers.length === 0 ? body : (): void => tryExcept(builder, node);
  if (node.finalBody.length === 0) attempt();
  else withCleanup(builder, node, attempt, () => block(builder, node.finalBody));
}

function tryExcept(builder: Builder, node: ast.Try): void {
  const start = builder.pc;
  const rescue = (caught: number): void => {
    leaveInterrupted(builder, node, start);
    const [outer, end] = [builder.handling, new Target()];
    builder.handling = caught;
    for (const handler of node.handlers) {
      const next = new Target();
      if (handler.type) {
        const matches = builder.apply(operations.matchesException, handler, caught, expression(builder, handler.type));
        builder.emit(Op.JumpUnless, handler, { a: matches }, next);
      }
      if (handler.name) define(builder, handler.name.id, handler.name, caught);
      block(builder, handler.body);
      if (handler.name) define(builder, handler.name.id, handler.name, undefined);
      builder.jump(handler, end);
      builder.place(next);
    }
    builder.handling = outer;
    builder.emit(Op.Raise, node, { a: caught });
    builder.place(end);
  };
  guarded(
    builder,
    node,
    () => block(builder, node.body),
    () => block(builder, node.orElse),
    rescue,
  );
}

/** A process stands at an await while it tests the condition, so an exception there takes it away. */
function leaveInterrupted(builder: Builder, node: ast.Located, start: number): void {
  const marks = builder.code.instructions
    .slice(start)
    .flatMap(({ op, data }) => (op === Op.Mark ? [data as Mark] : []));
  const leaves = marks.flatMap((mark) => (mark.cause === "departure" ? mark.leaves : []));
  if (leaves.length > 0)
    builder.emit(Op.Mark, node, { data: { enters: [], leaves, cause: "departure" } satisfies Mark });
}

export function withStatement(builder: Builder, node: ast.With, index = 0): void {
  if (node.isAsync) refuse("unsupported", "'async with' is not supported", node.span);
  const { context, target } = node.items[index];
  const manager = builder.hold(context, expression(builder, context));
  const method = (name: string, ...args: number[]): number =>
    builder.compute(Op.CallMethod, context, { a: manager, args, data: new CallSite(name) });
  const value = method("__enter__");
  const body = (): void => {
    if (target) assign(builder, target, value);
    if (index + 1 < node.items.length) withStatement(builder, node, index + 1);
    else block(builder, node.body);
  };
  const rescue = (caught: number): void => {
    const swallowed = new Target();
    const answer = method("__exit__", builder.apply(operations.typeOfValue, node, caught), caught, NONE);
    builder.emit(Op.JumpIf, node, { a: answer }, swallowed);
    builder.emit(Op.Raise, node, { a: caught });
    builder.place(swallowed);
  };
  withCleanup(builder, node, body, () => void method("__exit__", NONE, NONE, NONE), rescue);
}
