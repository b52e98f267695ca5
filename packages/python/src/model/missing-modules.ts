// What to say of a module that neither the program nor our library has.

const STANDARD_MODULES = `__future__ _thread abc aifc argparse array ast asynchat asyncio asyncore atexit audioop base64 bdb binascii binhex
  bisect builtins bz2 cProfile calendar cgi cgitb cmath cmd codecs codeop collections colorsys compileall concurrent
  configparser contextlib contextvars copy copyreg crypt csv ctypes curses dataclasses datetime dbm decimal difflib
  dis distutils doctest dummy_threading email encodings ensurepip enum errno faulthandler fcntl filecmp fileinput
  fnmatch fractions ftplib functools gc genericpath getopt getpass gettext glob graphlib grp gzip hashlib heapq hmac
  html http imaplib imghdr imp importlib inspect io ipaddress itertools json keyword linecache locale logging lzma
  macpath mailbox mailcap marshal math mimetypes mmap modulefinder msvcrt multiprocessing netrc nis nntplib ntpath
  nturl2path numbers opcode operator optparse os ossaudiodev pathlib pdb pickle pickletools pipes pkgutil platform
  plistlib poplib posix posixpath pprint profile pstats pty pwd py_compile pyclbr pydoc pyexpat queue quopri random
  re readline reprlib resource rlcompleter runpy sched secrets select selectors shelve shlex shutil signal site
  smtpd smtplib sndhdr socket socketserver spwd sqlite3 sre_compile sre_constants sre_parse ssl stat statistics
  string stringprep struct subprocess sunau symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile
  termios textwrap threading time timeit tkinter tokenize trace traceback tracemalloc tty turtle types typing
  unicodedata unittest urllib uu uuid venv warnings wave weakref webbrowser winreg wsgiref xdrlib xml xmlrpc zipapp
  zipfile zipimport zlib zoneinfo`;

export function isStandardModule(name: string): boolean {
  return STANDARD_MODULES.split(/\s+/).includes(name.split(".")[0]);
}

/** `use` is the member that the program wants, if it has named one. */
export function describeMissing(module: string, use?: string): { message: string; hint: string } {
  const [top] = module.split(".");
  const stub = `--stub ${top} leaves it out, and --stub ${top}=FILE replaces it by a module of yours`;
  const purpose = use === undefined ? "" : ` (for '${use}')`;
  return isStandardModule(module)
    ? { message: `the module '${module}'${purpose} is not supported`, hint: stub }
    : {
        message: `the module '${module}'${purpose} is not found beside the program, and allways has none of that name`,
        hint: `--path DIR adds a folder to look in; ${stub}`,
      };
}
