import type { Library } from "../model/members.ts";
import { argparseLibrary } from "./argparse.ts";
import { collectionsLibrary } from "./collections.ts";
import { configLibrary } from "./configparser.ts";
import { csvLibrary } from "./csv.ts";
import { dataclassesModule } from "./dataclasses.ts";
import { elementTreeLibrary } from "./element-tree.ts";
import { encodingLibrary } from "./encodings.ts";
import { enumLibrary } from "./enum.ts";
import { ioLibrary } from "./files/io.ts";
import { listingLibrary } from "./files/listing.ts";
import { pathlibLibrary } from "./files/pathlib.ts";
import { functionalLibrary } from "./functional.ts";
import { getoptModule } from "./getopt.ts";
import { bisectModule, heapqModule } from "./heapq.ts";
import { hmacLibrary } from "./hmac.ts";
import { itertoolsLibrary } from "./itertools.ts";
import { jsonModule } from "./json.ts";
import { loggingLibrary } from "./logging.ts";
import { mathModule } from "./math.ts";
import { naclLibrary } from "./nacl.ts";
import { queueLibrary } from "./queue.ts";
import { randomModule } from "./random.ts";
import { reLibrary } from "./re/module.ts";
import { reflectionLibrary } from "./reflection.ts";
import { reportingLibrary } from "./reporting.ts";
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
    getopt: getoptModule,
    ...argparseLibrary(),
    ...configLibrary(),
    ...csvLibrary(),
    ...elementTreeLibrary(),
    ...ioLibrary(),
    ...listingLibrary(),
    ...pathlibLibrary(),
    ...reflectionLibrary(),
    ...reLibrary(),
    ...reportingLibrary(),
    ...hmacLibrary(),
    ...naclLibrary(),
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
