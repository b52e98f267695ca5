// The third-party modules that only measure or report. They are left out without `--stub`, but for the few members
// that do more than that.
import type { Host } from "../host.ts";
import { PyModule } from "../model/module.ts";
import type { Keywords, PyValue, Tuple } from "../model/object.ts";
import { callMethod } from "../operations/calling.ts";
import type { Unknown } from "../values/unknown.ts";
import { writeUnknown } from "./files/unknown-content.ts";
import { callNumpy } from "./numpy.ts";

const REPORTING = "matplotlib mpl_toolkits numpy pandas prettytable psutil pylab tabulate texttable";
const SAVES = /\.(savefig|savetxt|to_(csv|excel|html|json|latex|pickle))$/;
const CONTROLS_PROCESSES = /^psutil.*\.(Popen|kill|resume|send_signal|suspend|terminate|wait|wait_procs)$/;

export function isLeftOut(module: string): boolean {
  return REPORTING.split(" ").includes(module.split(".")[0]);
}

/** Calls a member of a module that is left out. */
export function callLeftOut(host: Host, callee: Unknown, args: Tuple, keywords?: Keywords): PyValue {
  const { origin, derived } = callee;
  if (!isLeftOut(callee.module)) return derived;
  if (CONTROLS_PROCESSES.test(origin)) host.unsupported("controlling a process through 'psutil'");
  if (SAVES.test(origin))
    writeUnknown(host, args[0] ?? keywords?.get("fname") ?? keywords?.get("path_or_buf"), derived);
  if (origin === "numpy.random.shuffle") return callMethod(host, new PyModule("random"), "shuffle", args);
  return (
    (origin.startsWith("numpy.") ? callNumpy(host, origin.slice("numpy.".length), args, keywords) : undefined) ??
    derived
  );
}
