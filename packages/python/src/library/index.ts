import type { Library } from "../builtins/registry.ts";
import { argparseLibrary } from "./argparse.ts";
import { collectionsLibrary } from "./collections.ts";
import { dataclassesModule } from "./dataclasses.ts";
import { encodingLibrary } from "./encodings.ts";
import { enumLibrary } from "./enum.ts";
import { functionalLibrary } from "./functional.ts";
import { bisectModule, heapqModule } from "./heapq.ts";
import { itertoolsLibrary } from "./itertools.ts";
import { jsonModule } from "./json.ts";
import { loggingLibrary } from "./logging.ts";
import { mathModule } from "./math.ts";
import { queueLibrary } from "./queue.ts";
import { randomModule } from "./random.ts";
import { statisticsModule } from "./statistics.ts";
import { systemLibrary } from "./system.ts";
import { threadingLibrary } from "./threading.ts";
import { timeLibrary } from "./time.ts";
import { uuidModule } from "./uuid.ts";

/** To add a module, write a function that gives its members and name it here. */
export function standardLibrary(): Library {
  return {
    bisect: bisectModule,
    dataclasses: dataclassesModule,
    heapq: heapqModule,
    json: jsonModule,
    math: mathModule,
    random: randomModule,
    statistics: statisticsModule,
    uuid: uuidModule,
    ...argparseLibrary(),
    ...collectionsLibrary(),
    ...encodingLibrary(),
    ...enumLibrary(),
    ...functionalLibrary(),
    ...itertoolsLibrary(),
    ...loggingLibrary(),
    ...queueLibrary(),
    ...systemLibrary(),
    ...threadingLibrary(),
    ...timeLibrary(),
  };
}
