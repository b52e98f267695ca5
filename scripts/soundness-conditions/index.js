// The conditions on which "verified" rests.
import cml from "./cml.js";
import distalgo from "./distalgo.js";
import engine from "./engine.js";
import python from "./python.js";

export const CONDITIONS = [...engine, ...python, ...cml, ...distalgo];
