import type { LoadRequest, Source } from "@allways/kernel";
import { quote, refuse, type Span } from "@allways/syntax";

/** A file of the program, with its path from the first source's folder. */
export interface ProjectFile {
  readonly path: string;
  readonly source: Source;
}

function normalised(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

/** With its closing slash, unless it is empty. */
export function folderOf(path: string): string {
  return path.replace(/[^/\\]*$/, "");
}

export function extensionOf(path: string): string {
  return /\.([^./]*)$/.exec(path)?.[1].toLowerCase() ?? "";
}

export function isProject(path: string): boolean {
  return ["cm", "mlb"].includes(extensionOf(path));
}

/** Finds the files that projects name, and lists all that have been read. */
export class ProjectFiles {
  readonly sources: Source[] = [];

  constructor(private readonly request: LoadRequest) {}

  /** Adds a file to `sources`. Returns whether it is new there. */
  note(source: Source): boolean {
    return !this.sources.some(({ file }) => file === source.file) && this.sources.push(source) > 0;
  }

  /** One of those that the user named. */
  given(source: Source): ProjectFile {
    const [from, to] = [folderOf(this.request.sources[0].file), source.file].map((path) =>
      normalised(path).split("/").filter(Boolean),
    );
    while (from.length > 0 && from[0] === to[0]) for (const parts of [from, to]) parts.shift();
    return { path: [...from.map(() => ".."), ...to].join("/"), source };
  }

  find(path: string): ProjectFile | undefined {
    const source = this.request.readSibling(normalised(path));
    return source && { path: normalised(path), source };
  }

  /** A file that a project names by its path from its own folder. */
  member(project: ProjectFile, written: string, at: Span): ProjectFile {
    if (written.startsWith("/")) {
      refuse("file", `won't read ${quote(written)}: it is an absolute path`, at, "write it as a path from this file");
    }
    return this.find(folderOf(project.path) + written) ?? refuse("file", `can't read ${quote(written)}`, at);
  }

  /** A library that the user supplies under `--path`, by the first of its possible paths that is there. */
  supplied(paths: readonly string[]): ProjectFile | undefined {
    const candidates = this.request.searchPath.flatMap((folder) => paths.map((path) => folder + path));
    return candidates.map((path) => this.find(path)).find(Boolean);
  }
}
