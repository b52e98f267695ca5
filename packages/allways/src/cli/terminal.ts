import { fstatSync, writeSync } from "node:fs";
import type { Progress } from "@allways/engine";
import { progressLine, type TextOptions } from "@allways/report";
import { onDisk } from "../files/disk.ts";

export interface Stream {
  write(text: string): void;
  readonly style: TextOptions;
}

/** All that a command knows of the world outside it. */
export interface Terminal {
  readonly out: Stream;
  readonly err: Stream;
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal;
  /** Absent unless someone is watching. What it shows is wiped by the next write. */
  readonly onProgress?: (progress: Progress) => void;
}

const QUIET_SECONDS = 0.3;
/** npm passes a Ctrl-C on to a process that has had it already, so an echo must not count as a second one. */
const ECHO_MILLISECONDS = 1000;
const EXIT_INCOMPLETE = 3;

/** Node's own streams take milliseconds to set up, so a pipe or a file is written directly. */
function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function screenAt(descriptor: 1 | 2): NodeJS.WriteStream | undefined {
  if (!fstatSync(descriptor).isCharacterDevice()) return undefined;
  const stream = descriptor === 1 ? process.stdout : process.stderr;
  return stream.isTTY ? stream : undefined;
}

function styleOf(screen: NodeJS.WriteStream | undefined): TextOptions {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const color = FORCE_COLOR ? !/^(0|false|no|off|never)$/i.test(FORCE_COLOR) : screen !== undefined && TERM !== "dumb";
  return { color: color && !NO_COLOR, width: screen?.columns || undefined };
}

/** One line that is written over as a search goes on. */
class ProgressLine {
  private update?: ReturnType<typeof import("log-update").createLogUpdate>;
  private loading?: Promise<void>;

  constructor(private readonly screen: NodeJS.WriteStream) {}

  show(progress: Progress): void {
    if (progress.seconds >= QUIET_SECONDS) this.update?.(progressLine(progress, styleOf(this.screen)));
    this.loading ??= import("log-update").then(({ createLogUpdate }) => {
      const { screen } = this;
      // A terminal that was never told its size reports 0 by 0, where nothing would fit.
      const sizeless = { write: (text: string) => screen.write(text) } as NodeJS.WriteStream;
      this.update = createLogUpdate(screen.rows > 0 && screen.columns > 0 ? screen : sizeless, { showCursor: true });
    });
  }

  wipe(): void {
    this.update?.clear();
  }
}

/** The first interrupt asks for the result so far; a later one ends the process. */
function interruption(): AbortSignal {
  const controller = new AbortController();
  let first: number | undefined;
  const interrupt = (): void => {
    first ??= Date.now();
    if (Date.now() - first > ECHO_MILLISECONDS) process.exit(EXIT_INCOMPLETE);
    controller.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return controller.signal;
}

export function processTerminal(): Terminal {
  const screens = { 1: screenAt(1), 2: screenAt(2) };
  const progress = screens[2] && process.env.TERM !== "dumb" ? new ProgressLine(screens[2]) : undefined;
  const stream = (descriptor: 1 | 2): Stream => ({
    style: styleOf(screens[descriptor]),
    write(text) {
      progress?.wipe();
      const screen = screens[descriptor];
      if (screen) screen.write(text);
      else onDisk("write", descriptor === 1 ? "standard output" : "standard error", () => writeAll(descriptor, text));
    },
  });
  return { out: stream(1), err: stream(2), signal: interruption(), onProgress: progress?.show.bind(progress) };
}
