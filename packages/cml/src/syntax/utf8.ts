// An SML string is a string of bytes, and the compilers leave the UTF-8 of a source file as it is.

export function toBytes(text: string): string {
  return text.replace(/[\x80-\u{10ffff}]/gu, (character) =>
    String.fromCharCode(...new TextEncoder().encode(character)),
  );
}

/** A byte that is no part of a UTF-8 sequence is read as Latin-1. */
export function fromBytes(bytes: string): string {
  return bytes.replace(/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g, (sequence) => {
    return new TextDecoder().decode(Uint8Array.from(sequence, (byte) => byte.charCodeAt(0)));
  });
}
