import type { FileStatus, GrantedFolder } from "@allways/kernel";
import type { FolderCopy } from "../data.ts";

/** The folder of `--files`, as it was when the page was written. */
export class CopiedFolder implements GrantedFolder {
  readonly root: string;
  readonly workingFolder: string;
  private readonly entries: ReadonlyMap<string, FolderCopy["entries"][number][1]>;

  constructor(private readonly copy: FolderCopy) {
    this.root = copy.root;
    this.workingFolder = copy.workingFolder;
    this.entries = new Map(copy.entries);
  }

  stat(path: string): FileStatus {
    const parts = this.partsOf(path);
    if (parts === undefined)
      return { kind: "refused", reason: `'${path}' lies outside the folder that --files grants` };
    // What is within a folder that was left out is not known to be missing.
    const nearest = [...parts.keys(), parts.length].map((end) => this.entries.get(parts.slice(0, end).join("/")));
    return nearest.at(-1) ?? nearest.find((entry) => entry?.kind === "refused") ?? { kind: "missing" };
  }

  read(path: string): Uint8Array {
    return Uint8Array.from(atob(this.entryAt(path)?.bytes ?? ""), (character) => character.charCodeAt(0));
  }

  list(path: string): readonly string[] {
    return this.entryAt(path)?.names ?? [];
  }

  pathOf(file: string): string {
    const known = this.copy.sourcePaths.find(([source]) => source === file)?.[1];
    return known ?? ((this.partsOf(file) ?? [".."]).join("/") || ".");
  }

  private entryAt(path: string): FolderCopy["entries"][number][1] | undefined {
    return this.entries.get(this.partsOf(path)?.join("/") ?? "..");
  }

  /** The names that lead to `path` from the root, if it lies within. */
  private partsOf(path: string): string[] | undefined {
    const root = this.root.split("/").filter(Boolean);
    const parts = /^(\/|[a-z]:)/i.test(path) ? [] : [...root];
    for (const part of path.split("/")) {
      if (part === "..") parts.pop();
      else if (part !== "" && part !== ".") parts.push(part);
    }
    return root.every((name, index) => parts[index] === name) ? parts.slice(root.length) : undefined;
  }
}
