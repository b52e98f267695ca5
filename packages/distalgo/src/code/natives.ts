// Which parts of Python's library leave their arguments as they are. Whatever is not listed may change them.

const READING_METHODS: ReadonlySet<string> = new Set(
  `get keys values items copy count index union intersection difference symmetric_difference issubset issuperset
  isdisjoint most_common format join split rsplit splitlines strip lstrip rstrip lower upper title capitalize replace
  startswith endswith find rfind partition rpartition isdigit isalpha isalnum isspace zfill ljust rjust center encode
  decode bit_length is_integer _replace _asdict debug info warning warn error critical`.split(/\s+/),
);

const READING_BUILTINS: ReadonlySet<string> = new Set(
  `len int float str repr bool list tuple set frozenset dict range enumerate zip reversed sorted min max sum any all abs
  round divmod pow isinstance issubclass type hash id ord chr bin hex oct format getattr hasattr callable iter super
  slice bytes ascii`.split(/\s+/),
);

const READING_MODULES = /^(math|random|time|statistics|itertools|json|copy|os\.path|logging|resource)\.(?!shuffle$)/;

/** A queue's `get` takes the element out. */
export function isReadingMethod(name: string, mayBeQueue: boolean): boolean {
  return READING_METHODS.has(name) && !(mayBeQueue && name === "get");
}

/** `name` is that of a built-in, or `module.function`. */
export function isReadingFunction(name: string): boolean {
  return READING_BUILTINS.has(name) || READING_MODULES.test(name);
}
