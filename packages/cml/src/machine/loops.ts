import type { Code } from "./code.ts";

/** The loops of a program: the strongly connected components of the graph of which function mentions which. */
export class Loops {
  private readonly components = new Map<Code, ReadonlySet<Code>>();
  private readonly headers = new Map<Code, ReadonlySet<Code>>();
  private readonly mentioners = new Map<Code, Code[]>();

  constructor(codes: Iterable<Code>) {
    for (const code of codes) {
      for (const mentioned of code.mentions) {
        if (!this.mentioners.has(mentioned)) this.mentioners.set(mentioned, []);
        this.mentioners.get(mentioned)?.push(code);
      }
    }
  }

  /** The functions from which a chain of mentions leads to this one. */
  leadingTo(code: Code): Set<Code> {
    const found = new Set(this.mentioners.get(code));
    for (const one of found) for (const mentioner of this.mentioners.get(one) ?? []) found.add(mentioner);
    return found;
  }

  /** The functions that are on a cycle with this one. It is empty if there is no such cycle. */
  around(code: Code): ReadonlySet<Code> {
    const known = this.components.get(code);
    if (known) return known;
    const leadBack = this.leadingTo(code);
    const component = new Set(leadBack.has(code) ? [code] : []);
    for (const one of component) for (const next of one.mentions) if (leadBack.has(next)) component.add(next);
    for (const member of [code, ...component]) this.components.set(member, component);
    return component;
  }

  /** Where a turn begins in a loop that was entered at `entry`: the targets of a depth-first search's back edges. */
  headersFrom(entry: Code): ReadonlySet<Code> {
    const known = this.headers.get(entry);
    if (known) return known;
    const component = this.around(entry);
    const headers = new Set<Code>();
    const isOnPath = new Map([[entry, true]]);
    for (const path = [{ code: entry, visited: 0 }]; path.length > 0; ) {
      const top = path[path.length - 1];
      const next = top.code.mentions[top.visited++];
      if (next === undefined) {
        isOnPath.set(top.code, false);
        path.pop();
      } else if (isOnPath.get(next)) headers.add(uncurried(next));
      else if (component.has(next) && !isOnPath.has(next)) {
        isOnPath.set(next, true);
        path.push({ code: next, visited: 0 });
      }
    }
    this.headers.set(entry, headers);
    return headers;
  }
}

function uncurried(code: Code): Code {
  return code.next ? uncurried(code.next) : code;
}
