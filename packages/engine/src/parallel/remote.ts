import { channelToParent, type Thread, yieldToHost } from "../host.ts";
import { LimitReached } from "../limits.ts";

/** How long the main thread blocks before it lets in the news that a worker has died. */
const WAIT_MS = 20;

type Methods<Service> = {
  [Name in keyof Service]: Service[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Service];
type Method<Service, Name extends keyof Service> = Extract<Service[Name], (...args: never[]) => unknown>;

/** Calls the methods of a service, in this thread or in another. */
export interface Caller<Service> {
  call<Name extends Methods<Service>>(
    method: Name,
    ...args: Parameters<Method<Service, Name>>
  ): Promise<Awaited<ReturnType<Method<Service, Name>>>>;
}

export function localCaller<Service>(service: Service): Caller<Service> {
  return { call: async (method, ...args) => Reflect.apply(service[method] as () => unknown, service, args) as never };
}

/** A service in a worker thread, which runs `serve`. It takes one call at a time. */
export class Remote<Service> implements Caller<Service> {
  private ready = false;

  constructor(readonly thread: Thread) {}

  get isReady(): boolean {
    this.ready ||= this.thread.receive(0) !== undefined;
    return this.ready || this.thread.death !== undefined;
  }

  /** Throws `LimitReached` if the thread dies before it answers. */
  readonly call: Caller<Service>["call"] = async (...request) => {
    this.thread.send(request);
    // The caller may start other calls, and do its own share, before this blocks.
    await undefined;
    for (;;) {
      const received = this.thread.receive(WAIT_MS);
      if (received !== undefined) return received.message as never;
      await yieldToHost();
      const { death } = this.thread;
      if (death !== undefined)
        throw new LimitReached({ kind: "worker", message: `a worker thread died: ${death}`, hint: "try --workers 1" });
    }
  };
}

/** Answers each call of a `Remote` by the first of `services()` that has the method, until the main thread ends this one. */
export async function serve(services: () => readonly object[]): Promise<never> {
  const channel = await channelToParent();
  for (channel.send("ready"); ; ) {
    const request = channel.receive(Number.POSITIVE_INFINITY)?.message as [string, ...unknown[]] | undefined;
    if (request === undefined) continue;
    const [method, ...args] = request;
    const service = services().find((candidate) => method in candidate) as object;
    channel.send(await Reflect.apply(Reflect.get(service, method), service, args));
  }
}
