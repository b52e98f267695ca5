/** Each takes and gives text with one character for each byte. */
type Digest = (data: string) => string;

const rotateLeft = (word: number, by: number): number => (word << by) | (word >>> (32 - by));
const rotateRight = (word: number, by: number): number => rotateLeft(word, 32 - by);
const fractionBits = (value: number): number => ((value % 1) * 2 ** 32) | 0;

/** Pads the data, and adds what `mix` makes of each block of 16 words to the state. */
function chained(
  initial: readonly number[],
  isLittleEndian: boolean,
  mix: (state: readonly number[], words: number[]) => readonly number[],
): Digest {
  return (data) => {
    const padded = new DataView(new ArrayBuffer(Math.ceil((data.length + 9) / 64) * 64));
    for (let index = 0; index < data.length; index++) padded.setUint8(index, data.charCodeAt(index));
    padded.setUint8(data.length, 0x80);
    padded.setBigUint64(padded.byteLength - 8, BigInt(data.length * 8), isLittleEndian);
    let state = initial;
    for (let start = 0; start < padded.byteLength; start += 64) {
      const words = Array.from({ length: 16 }, (_, index) => padded.getInt32(start + 4 * index, isLittleEndian));
      const mixed = mix(state, words);
      state = state.map((word, index) => (word + mixed[index]) | 0);
    }
    for (const [index, word] of state.entries()) padded.setInt32(4 * index, word, isLittleEndian);
    return String.fromCharCode(...new Uint8Array(padded.buffer, 0, 4 * state.length));
  };
}

const COUNTING_WORDS = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

/** RFC 1321. */
function md5(): Digest {
  const shifts = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
  const sines = Array.from({ length: 64 }, (_, step) => fractionBits(Math.abs(Math.sin(step + 1))));
  return chained(COUNTING_WORDS, true, ([a, b, c, d], words) => {
    for (let step = 0; step < 64; step++) {
      const round = step >> 4;
      const mixed = [(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)][round];
      const word = words[[step, 5 * step + 1, 3 * step + 5, 7 * step][round] & 15];
      const sum = (a + mixed + sines[step] + word) | 0;
      [a, b, c, d] = [d, (b + rotateLeft(sum, shifts[4 * round + (step & 3)])) | 0, b, c];
    }
    return [a, b, c, d];
  });
}

/** FIPS 180-4, section 6.1. */
function sha1(): Digest {
  const constants = [2, 3, 5, 10].map((square) => Math.floor(Math.sqrt(square) * 2 ** 30));
  return chained([...COUNTING_WORDS, 0xc3d2e1f0], false, ([a, b, c, d, e], words) => {
    for (let step = 0; step < 80; step++) {
      words[step] ??= rotateLeft(words[step - 3] ^ words[step - 8] ^ words[step - 14] ^ words[step - 16], 1);
      const round = Math.floor(step / 20);
      const mixed = round === 0 ? (b & c) | (~b & d) : round === 2 ? (b & c) | (b & d) | (c & d) : b ^ c ^ d;
      [a, b, c, d, e] = [
        (rotateLeft(a, 5) + mixed + e + constants[round] + words[step]) | 0,
        a,
        rotateLeft(b, 30),
        c,
        d,
      ];
    }
    return [a, b, c, d, e];
  });
}

/** FIPS 180-4, section 6.2. */
function sha256(): Digest {
  const primes: number[] = [];
  for (let next = 2; primes.length < 64; next++) if (primes.every((prime) => next % prime !== 0)) primes.push(next);
  const constants = primes.map((prime) => fractionBits(Math.cbrt(prime)));
  const initial = primes.slice(0, 8).map((prime) => fractionBits(Math.sqrt(prime)));
  const twice = (word: number, first: number, second: number): number =>
    rotateRight(word, first) ^ rotateRight(word, second);
  return chained(initial, false, ([a, b, c, d, e, f, g, h], words) => {
    for (let step = 16; step < 64; step++) {
      const [early, late] = [words[step - 15], words[step - 2]];
      const spread = (twice(early, 7, 18) ^ (early >>> 3)) + (twice(late, 17, 19) ^ (late >>> 10));
      words[step] = (words[step - 16] + words[step - 7] + spread) | 0;
    }
    for (let step = 0; step < 64; step++) {
      const first = h + (twice(e, 6, 11) ^ rotateRight(e, 25)) + ((e & f) ^ (~e & g)) + constants[step] + words[step];
      const second = (twice(a, 2, 13) ^ rotateRight(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    }
    return [a, b, c, d, e, f, g, h];
  });
}

export function digests(): ReadonlyMap<string, Digest> {
  return new Map(Object.entries({ md5: md5(), sha1: sha1(), sha256: sha256() }));
}
