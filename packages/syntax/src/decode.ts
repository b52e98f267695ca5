import { refuse } from "./diagnostic.ts";
import { LIMITS } from "./limits.ts";
import { LineMap, type SourceText } from "./source.ts";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Source code is mostly ASCII, so UTF-16 without a byte-order mark shows as zeros in every other byte. */
function encodingOf(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (!bytes.includes(0)) return "utf-8";
  const zeros = [0, 0];
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 0) zeros[at & 1]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) * 8 < bytes.length) return "utf-8";
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** What Windows-1252 has at 0x80 to 0x9f, where Latin-1 has controls. Node 20's own decoder takes it for Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function decodeWindows1252(bytes: Uint8Array): string {
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const character = (byte: number): string => WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
  return Array.from(bytes.subarray(hasMark ? 3 : 0), character).join("");
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what marks a file as binary
const CONTROL_CHARACTERS = /[\0-\x08\x0e-\x1a\x1c-\x1f]/g;

function refuseBinary(source: SourceText): void {
  const { file, text } = source;
  const controls = text.match(CONTROL_CHARACTERS)?.length ?? 0;
  const zero = text.indexOf("\0");
  if (controls > 2 && controls * 20 > text.length) {
    refuse("encoding", "this is a binary file, not program text", { file, line: 1, column: 1 });
  }
  if (zero >= 0) refuse("encoding", "a zero byte: this is not program text", new LineMap(source).span(zero));
}

/** Reads UTF-8, UTF-16 or Windows-1252 (and so Latin-1), with any line ends, as the same text. */
export function decodeSource(file: string, bytes: Uint8Array): SourceText {
  const start = { file, line: 1, column: 1 };
  if (bytes.length > LIMITS.fileBytes) {
    refuse("limit", `the file is larger than the limit of ${LIMITS.fileBytes} bytes`, start);
  }
  const encoding = encodingOf(bytes);
  const decoded = decodeStrictly(bytes, encoding) ?? (encoding === "utf-8" ? decodeWindows1252(bytes) : undefined);
  if (decoded === undefined) refuse("encoding", "this is a binary file, or damaged UTF-16 text", start);
  const source = { file, text: decoded.replace(/\r\n?/g, "\n") };
  refuseBinary(source);
  return source;
}
