import { dataOf, fromHex, toHex } from "../builtins/bytes.ts";
import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance } from "../model/instance.ts";
import { type Library, type Members, nativeNamed } from "../model/members.ts";
import type { PyValue } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call, callMethod } from "../operations/calling.ts";
import { deepCopy } from "../operations/copying.ts";
import { PyBytes } from "../values/bytes.ts";
import { settle } from "../values/draw.ts";
import { Pickle } from "../values/stand-ins.ts";
import { digests } from "./digests.ts";
import { Stream } from "./files/streams.ts";

function newHash(host: Host, name: string, data: PyValue = new PyBytes("")): PyValue {
  if (!["md5", "sha1", "sha256"].includes(name)) host.unsupported(`the hash function '${name}'`);
  const hash = new PyInstance(TYPES.HASH);
  hash.attributes.set("name", name).set("_data", new PyBytes(dataOf(data)));
  return hash;
}

function hashClass(): Members {
  const functions = digests();
  const nameOf = (host: Host, self: PyInstance): string => asString(getAttribute(host, self, "name"));
  const digest = (host: Host, self: PyInstance): PyBytes => {
    const data = dataOf(getAttribute(host, self, "_data"));
    host.work(64 + data.length);
    const compute = functions.get(nameOf(host, self)) ?? host.unsupported("renaming a hash object");
    return new PyBytes(compute(data));
  };
  return {
    "update(self, data)": procedure((host, self: PyInstance, data: PyValue) =>
      self.store(host, "_data", binary(host, "+", getAttribute(host, self, "_data"), data)),
    ),
    "copy(self)": (host, self: PyInstance) => newHash(host, nameOf(host, self), getAttribute(host, self, "_data")),
    "digest(self)": digest,
    "hexdigest(self)": (host, self: PyInstance) => toHex(host, digest(host, self)),
  };
}

function unpickle(host: Host, data: PyValue): PyValue {
  if (data instanceof Pickle) return deepCopy(host, data.content);
  dataOf(settle(host, data));
  return host.unsupported("'pickle.loads' of anything but the very result of 'pickle.dumps'");
}

const asciiOf = (value: PyValue): string => (typeof value === "string" ? value : dataOf(value));

function fromBase64(host: Host, value: PyValue): PyValue {
  const text = asciiOf(value).replace(/[^\w+/=]|_/g, "");
  host.work(text.length);
  if (text.length % 4 !== 0) raise("ValueError", "Incorrect padding");
  return /^[^=]*={0,2}$/.test(text) ? new PyBytes(atob(text)) : host.unsupported("base64 with padding inside it");
}

export function encodingLibrary(): Library {
  return {
    hashlib: () => ({
      ...refused("hashlib.", "blake2b blake2s pbkdf2_hmac sha224 sha384 sha3_256 sha512"),
      "md5(string?)": (host, data) => newHash(host, "md5", data),
      "sha1(string?)": (host, data) => newHash(host, "sha1", data),
      "sha256(string?)": (host, data) => newHash(host, "sha256", data),
    }),
    HASH: hashClass,
    pickle: () => ({
      ...refused("pickle.", "Pickler Unpickler"),
      DEFAULT_PROTOCOL: 3,
      HIGHEST_PROTOCOL: 4,
      "~dumps(obj, protocol?, *, fix_imports?)": (host, value: PyValue) => new Pickle(deepCopy(host, value)),
      "~dump(obj, file, protocol?, *, fix_imports?)": procedure((host, value: PyValue, file: PyValue) =>
        callMethod(host, file, "write", [call(host, nativeNamed("pickle", "dumps"), [value])]),
      ),
      "load(file, **options)": (host, file: PyValue) =>
        unpickle(host, file instanceof Stream ? file.readPickle(host) : callMethod(host, file, "read", [])),
      "~loads(data, **options)": unpickle,
    }),
    base64: () => ({
      "b64encode(s, altchars!)": (host, data: PyValue) => binary(host, "*", new PyBytes(btoa(dataOf(data))), 1),
      "b64decode(s, altchars!, validate!)": fromBase64,
    }),
    binascii: () => ({
      "hexlify(data)": (host, data: PyValue) => new PyBytes(toHex(host, data)),
      "unhexlify(hexstr)": (host, text: PyValue) => fromHex(host, asciiOf(text)),
    }),
  };
}
