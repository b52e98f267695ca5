// RFC 2104, over the hash functions of `hashlib`.
import { dataOf, toHex } from "../builtins/bytes.ts";
import { procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import { Native } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { type Library, nativeNamed } from "../model/members.ts";
import { PyModule } from "../model/module.ts";
import type { PyValue } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { call, callMethod } from "../operations/calling.ts";
import { PyBytes } from "../values/bytes.ts";

/** Of MD5, SHA-1 and SHA-256 alike. */
const BLOCK_SIZE = 64;
/** No program can spell this attribute. */
const STATE = "state()";

type State = readonly [hash: PyValue, key: PyBytes, message: PyBytes];

export function hashOfBytes(host: Host, hash: PyValue, data: string): string {
  return dataOf(callMethod(host, call(host, hash, [new PyBytes(data)]), "digest", []));
}

function newCode(host: Host, key: PyValue, message: PyValue = null, given: PyValue = null): PyInstance {
  const named = typeof given === "string" ? new PyModule("hashlib").member(host, given.toLowerCase()) : given;
  const hash = named ?? nativeNamed("hashlib", "md5");
  if (!(hash instanceof Native && hash.owner === "hashlib")) host.unsupported("HMAC with this hash function");
  const code = new PyInstance(TYPES.HMAC);
  code.attributes.set(STATE, [hash, new PyBytes(dataOf(key)), new PyBytes(message === null ? "" : dataOf(message))]);
  return code;
}

const stateOf = (self: PyInstance): State => self.attributes.get(STATE) as State;

function digest(host: Host, self: PyInstance): PyBytes {
  const [hash, { data }, message] = stateOf(self);
  const key = (data.length > BLOCK_SIZE ? hashOfBytes(host, hash, data) : data).padEnd(BLOCK_SIZE, "\0");
  const padded = (pad: number): string => String.fromCharCode(...Array.from(key, (byte) => byte.charCodeAt(0) ^ pad));
  return new PyBytes(hashOfBytes(host, hash, padded(0x5c) + hashOfBytes(host, hash, padded(0x36) + message.data)));
}

export function hmacLibrary(): Library {
  return {
    hmac: () => ({
      HMAC: TYPES.HMAC,
      new: TYPES.HMAC,
      "digest(key, msg, digest)": (host, key: PyValue, message, hash) =>
        digest(host, newCode(host, key, message, hash)),
      "compare_digest(a, b)": (_host, a: PyValue, b: PyValue) => {
        if (typeof a === "string" && typeof b === "string") return a === b;
        if (a instanceof PyBytes && b instanceof PyBytes) return a.data === b.data;
        return raise("TypeError", "compare_digest() takes two strings or two bytes objects");
      },
    }),
    HMAC: () => ({
      "new(key, msg?, digestmod?)": newCode,
      "update(self, msg)": procedure((host, self: PyInstance, more: PyValue) => {
        const [hash, key, message] = stateOf(self);
        self.store(host, STATE, [hash, key, binary(host, "+", message, more)]);
      }),
      "copy(self)": (host, self: PyInstance) => newCode(host, stateOf(self)[1], stateOf(self)[2], stateOf(self)[0]),
      "digest(self)": digest,
      "hexdigest(self)": (host, self: PyInstance) => toHex(host, digest(host, self)),
    }),
  };
}
