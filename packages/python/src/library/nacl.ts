// Ideal signatures with PyNaCl's interface. No two generated keys are alike, and a signature is a hash of the public
// key and the message, which a program can get in no other way than by signing.
import { dataOf, encode } from "../builtins/bytes.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type PyInstance, unwrap, ValueInstance } from "../model/instance.ts";
import { type Library, type Members, nativeNamed } from "../model/members.ts";
import { PyModule } from "../model/module.ts";
import type { PyValue, Tuple } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { call, callMethod } from "../operations/calling.ts";
import { show } from "../text/show.ts";
import { PyBytes } from "../values/bytes.ts";
import { settle } from "../values/draw.ts";
import { asInteger } from "../values/numbers.ts";
import { checkSize } from "../values/sequences.ts";
import { Pickle } from "../values/stand-ins.ts";
import { hashOfBytes } from "./hmac.ts";
import { nextSerial } from "./uuid.ts";

const KEY_SIZE = 32;
const SIGNATURE_SIZE = 64;
/** The signature and message of a `SignedMessage` before they were encoded. No program can spell this attribute. */
const PLAIN = "plain()";

const sha256 = (host: Host, data: string): string => hashOfBytes(host, nativeNamed("hashlib", "sha256"), data);
const bytesOf = (host: Host, value: PyValue): string => dataOf(unwrap(settle(host, value)));

/** Without an encoder, `data` stays as it is. */
function coded(host: Host, way: "encode" | "decode", encoder: PyValue | undefined, data: PyValue): PyValue {
  return encoder === undefined ? data : callMethod(host, encoder, way, [data]);
}

/** A pickle is signed for what it holds, since we don't have its bytes. */
function contentOf(host: Host, message: PyValue): string {
  if (!(message instanceof Pickle)) return bytesOf(host, message);
  const text = show(message.content, (process) => {
    host.breaksSymmetry("a process id is signed");
    return `<process:${process.index}>`;
  });
  return `\x80${encode(host, text).data}`;
}

function signatureOf(host: Host, publicKey: string, message: PyValue): string {
  const half = sha256(host, `signature ${publicKey}${contentOf(host, message)}`);
  return half + sha256(host, half);
}

function uniqueBytes(host: Host, size: number): PyBytes {
  checkSize(host, size);
  const unique = sha256(host, `${host.self.index} ${nextSerial(host, "a key or nonce")}`);
  return new PyBytes(unique.padEnd(size, unique).slice(0, size));
}

/** An object that acts as these bytes where it is compared, hashed or converted. */
function objectOf(type: PyClass, data: string, attributes: Record<string, PyValue> = {}): PyInstance {
  const object = new ValueInstance(type, new PyBytes(data));
  for (const [name, value] of Object.entries(attributes)) object.attributes.set(name, value);
  return object;
}

function keyFrom(host: Host, given: PyValue, encoder: PyValue | undefined): string {
  const key = bytesOf(host, coded(host, "decode", encoder, given));
  return key.length === KEY_SIZE ? key : raise("ValueError", `The key must be exactly ${KEY_SIZE} bytes long`);
}

const publicKeyOf = (host: Host, seed: string): string => sha256(host, `public ${seed}`);

function signingKey(host: Host, seed: string): PyValue {
  return objectOf(TYPES.SigningKey, seed, { verify_key: objectOf(TYPES.VerifyKey, publicKeyOf(host, seed)) });
}

function signedMessage(host: Host, signature: PyValue, message: PyValue, whole: PyValue, plain: PyValue): PyValue {
  const parts = { signature, message, _signature: signature, _message: message, [PLAIN]: plain };
  return objectOf(TYPES.SignedMessage, bytesOf(host, whole), parts);
}

function sign(host: Host, self: PyBytes, message: PyValue, encoder?: PyValue): PyValue {
  const signature = new PyBytes(signatureOf(host, publicKeyOf(host, self.data), message));
  const content = contentOf(host, message);
  const [shown, body, whole] = [
    signature,
    encoder ? new PyBytes(content) : message,
    new PyBytes(signature.data + content),
  ].map((part) => coded(host, "encode", encoder, part));
  return signedMessage(host, shown, body, whole, [signature, message, encoder ?? null]);
}

function partsToVerify(host: Host, signed: PyValue, signature: PyValue, encoder?: PyValue): Tuple {
  if (signature !== null) return [signature, coded(host, "decode", encoder, signed)];
  const plain = (signed instanceof ValueInstance ? signed.attributes.get(PLAIN) : null) as Tuple | null | undefined;
  if (plain && (plain[2] === null) === (encoder === undefined)) return plain;
  const whole = bytesOf(host, coded(host, "decode", encoder, unwrap(signed)));
  return [new PyBytes(whole.slice(0, SIGNATURE_SIZE)), new PyBytes(whole.slice(SIGNATURE_SIZE))];
}

function verify(host: Host, self: PyBytes, signed: PyValue, given: PyValue = null, encoder?: PyValue): PyValue {
  const [signature, message] = partsToVerify(host, signed, given, encoder);
  const isGood = bytesOf(host, signature) === signatureOf(host, self.data, message);
  return isGood ? message : raise("BadSignatureError", "Signature was forged or corrupt");
}

function encoder(module: string, encode: string, decode: string): () => Members {
  return () => ({
    "encode(data)": (host, data: PyValue) => call(host, nativeNamed(module, encode), [unwrap(data)]),
    "decode(data)": (host, data: PyValue) => call(host, nativeNamed(module, decode), [unwrap(data)]),
  });
}

export function naclLibrary(): Library {
  const encodable = {
    "encode(self, encoder?)": (host: Host, self: PyBytes, given?: PyValue) => coded(host, "encode", given, self),
  };
  const compare = {
    "sodium_memcmp(a, b)": (host: Host, a: PyValue, b: PyValue) => bytesOf(host, a) === bytesOf(host, b),
  };
  return {
    nacl: () => ({}),
    "nacl.signing": () => ({
      SigningKey: TYPES.SigningKey,
      VerifyKey: TYPES.VerifyKey,
      SignedMessage: TYPES.SignedMessage,
    }),
    "nacl.exceptions": () => ({ CryptoError: TYPES.CryptoError, BadSignatureError: TYPES.BadSignatureError }),
    "nacl.utils": () => ({ "random(size?)": (host, size = KEY_SIZE) => uniqueBytes(host, asInteger(host, size)) }),
    "nacl.hash": () => ({
      "sha256(message, encoder?)": (host, message: PyValue, given = new PyModule("nacl.encoding.HexEncoder")) =>
        coded(host, "encode", given, new PyBytes(sha256(host, bytesOf(host, message)))),
    }),
    "nacl.bindings": () => compare,
    "nacl.bindings.utils": () => compare,
    "nacl.encoding": () => ({}),
    "nacl.encoding.RawEncoder": () => ({
      "~encode(data)": (_host, data = null) => data,
      "~decode(data)": (_host, data = null) => data,
    }),
    "nacl.encoding.HexEncoder": encoder("binascii", "hexlify", "unhexlify"),
    "nacl.encoding.Base64Encoder": encoder("base64", "b64encode", "b64decode"),
    SigningKey: () => ({
      ...encodable,
      "new(seed, encoder?)": (host, seed: PyValue, given) => signingKey(host, keyFrom(host, seed, given)),
      "generate()": (host) => signingKey(host, uniqueBytes(host, KEY_SIZE).data),
      "~sign(self, message, encoder?)": sign,
    }),
    VerifyKey: () => ({
      ...encodable,
      "new(key, encoder?)": (host, key: PyValue, given) => objectOf(TYPES.VerifyKey, keyFrom(host, key, given)),
      "~verify(self, smessage, signature?, encoder?)": verify,
    }),
    SignedMessage: () => ({
      "~_from_parts(signature, message, combined)": (host, signature: PyValue, message: PyValue, whole: PyValue) =>
        signedMessage(host, signature, message, whole, null),
    }),
  };
}
