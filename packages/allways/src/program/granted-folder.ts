import { readdirSync, realpathSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { FileStatus, GrantedFolder } from "@allways/kernel";
import { refuse } from "@allways/syntax";
import { onDisk, readBytes, requireFolder } from "../files/disk.ts";
import { followLinks, isWithin, pathFrom } from "../files/links.ts";
import { SharedCache } from "../files/shared-cache.ts";

const MOST_FILE_BYTES = 16_000_000;
const MOST_TOTAL_BYTES = 128_000_000;

/** The folder of `--files`, in a form that can be sent to a thread. */
export interface Grant {
  /** As the user named it. */
  readonly name: string;
  /** Its absolute path, with links followed and without. */
  readonly root: string;
  readonly alias: string;
  readonly workingFolder: string;
  /** All that has been read, so that a change on disk can't make two loads or threads differ. */
  readonly cache: SharedArrayBuffer;
}

export function grantFolder(name: string, cwd: string = name): Grant {
  requireFolder("--files", name);
  requireFolder("--cwd", cwd);
  const [root, working] = [realpathSync(name), realpathSync(cwd)];
  if (!isWithin(root, working)) refuse("usage", `--cwd ${cwd} does not lie under --files ${name}`);
  return {
    name,
    root,
    workingFolder: pathFrom(root, working),
    alias: resolve(name),
    cache: SharedCache.allocate(MOST_TOTAL_BYTES),
  };
}

export class DiskFolder implements GrantedFolder {
  readonly root: string;
  readonly workingFolder: string;
  private readonly cache: SharedCache;

  constructor(private readonly grant: Grant) {
    this.root = grant.alias.replaceAll(sep, "/");
    this.workingFolder = grant.workingFolder;
    this.cache = new SharedCache(grant.cache);
  }

  stat(path: string): FileStatus {
    return this.cachedJson("stat", path, () => this.statOnDisk(path));
  }

  read(path: string): Uint8Array {
    return Uint8Array.from(this.cached("read", path, () => readBytes(this.require(path), MOST_FILE_BYTES)));
  }

  list(path: string): readonly string[] {
    return this.cachedJson("list", path, () => onDisk("read", path, () => readdirSync(this.require(path)).sort()));
  }

  pathOf(sourceFile: string): string {
    return pathFrom(this.grant.root, followLinks(sourceFile) ?? sourceFile);
  }

  /** Nothing outside the folder is looked at, so a program can't even learn what exists there. */
  private locate(path: string): string | undefined {
    const { root, alias } = this.grant;
    const written = resolve(root, path);
    const target = isWithin(root, written) || isWithin(alias, written) ? followLinks(written) : undefined;
    return target !== undefined && isWithin(root, target) ? target : undefined;
  }

  private outside(path: string): string {
    const how = isWithin(this.grant.root, resolve(this.grant.root, path)) ? "is behind a link out" : "lies outside";
    return `'${path}' ${how} of the folder that --files grants`;
  }

  private require(path: string): string {
    return this.locate(path) ?? refuse("file", this.outside(path));
  }

  private statOnDisk(path: string): FileStatus {
    const target = this.locate(path);
    if (target === undefined) return { kind: "refused", reason: this.outside(path) };
    try {
      const status = statSync(target);
      if (status.isDirectory()) return { kind: "folder" };
      if (status.isFile()) return { kind: "file", size: status.size };
      return { kind: "refused", reason: `'${path}' is neither a file nor a folder` };
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      return code === "EACCES" ? { kind: "refused", reason: `'${path}' may not be read` } : { kind: "missing" };
    }
  }

  private cached(operation: string, path: string, compute: () => Uint8Array): Uint8Array {
    const { name, root } = this.grant;
    const bytes = this.cache.get(`${operation} ${resolve(root, path)}`, compute);
    return bytes ?? refuse("limit", `with ${join(name, path)}, the program reads over ${MOST_TOTAL_BYTES} bytes`);
  }

  private cachedJson<Value>(operation: string, path: string, compute: () => Value): Value {
    return JSON.parse(
      Buffer.from(this.cached(operation, path, () => Buffer.from(JSON.stringify(compute())))).toString(),
    );
  }
}
