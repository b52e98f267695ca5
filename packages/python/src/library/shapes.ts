import { heapShape as heap, type Shape, valueShape as value } from "@allways/kernel";
import { MissingMember } from "../model/module.ts";
import { Unknown } from "../values/unknown.ts";
import { ConfigParser, Section } from "./config-objects.ts";
import { CsvReader, CsvWriter } from "./csv.ts";
import { Element, ElementTree } from "./element-tree.ts";
import { Walk } from "./files/listing.ts";
import { MemoryStream } from "./files/memory-stream.ts";
import { OpenFile } from "./files/open-file.ts";
import { PyPath } from "./files/path-object.ts";
import { NumberArray } from "./numpy.ts";
import { Match, Pattern } from "./re/pattern.ts";

/** A shape for each class of value that the library's modules add. */
export function libraryShapes(): Shape[] {
  return [
    value(Unknown, "origin", "decorated"),
    value(MissingMember, "module", "name"),
    value(NumberArray, "items"),
    heap(
      OpenFile,
      "name",
      "mode",
      "encoding",
      "newline",
      "flushing",
      "isClosed",
      "position",
      "buffered",
      "pending",
      "isCounted",
      "isInherited",
      "opened",
    ),
    heap(MemoryStream, "isBinary", "newline", "isClosed", "data", "position"),
    heap(Walk, "pending", "last"),
    value(PyPath, "text"),
    heap(CsvReader, "lines", "dialect", "keyed", "lineCount"),
    value(CsvWriter, "file", "dialect", "keyed"),
    heap(ConfigParser, "sections", "transform", "interpolates", "allowsNoValue", "isStrict", "inlineComments"),
    value(Section, "parser", "name"),
    heap(Element, "tag", "attrib", "text", "tail", "children"),
    value(ElementTree, "root"),
    value(Pattern, "source", "flags", "isBytes"),
    value(Match, "pattern", "text", "marks"),
  ] as Shape[];
}
