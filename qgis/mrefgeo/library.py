"""libmrefgeo through ctypes. It needs nothing of QGIS."""
import ctypes
import ctypes.util
import errno
import functools
import sys
import sysconfig
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_long, c_longlong, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional

Rows = Callable[[str], tuple[list[str], list[tuple[Optional[str], ...]]]]


class RawMessage(ctypes.Structure):
    _fields_ = [("level", c_int), *((name, c_char_p) for name in ("sqlstate", "id", "place", "text", "detail", "hint"))]


class Message(NamedTuple):
    level: int
    sqlstate: str
    id: str
    place: str
    text: str
    detail: str
    hint: str

    @staticmethod
    def of(raw: Any) -> "Message":
        return Message(raw.level, *(getattr(raw, name).decode(errors="replace") for name in Message._fields[1:]))

    def __str__(self) -> str:
        return ". ".join(part.rstrip(".") for part in (self.text, self.detail, self.hint) if part) + "."


class Failure(Exception):
    def __init__(self, message: Message) -> None:
        super().__init__(str(message))
        self.message = message


TAKE = CFUNCTYPE(None, c_void_p, c_int, POINTER(c_char_p), POINTER(c_char_p))
CALLBACKS: dict[str, Any] = {
    "poll": CFUNCTYPE(c_int, c_void_p, c_double, c_double), "hear": CFUNCTYPE(None, c_void_p, POINTER(RawMessage)),
    "read": CFUNCTYPE(c_long, c_void_p, c_char_p, c_size_t, c_void_p, c_size_t), "write": CFUNCTYPE(c_int, c_void_p, c_char_p, c_void_p, c_size_t),
    "stage": c_void_p, "query": CFUNCTYPE(c_void_p, c_void_p, c_char_p, TAKE, c_void_p)}
SIGNATURES: dict[str, list[Any]] = {
    "open": [c_void_p], "close": [None], "error": [POINTER(RawMessage)], "set": [c_int, c_char_p, c_char_p], "check": [c_int],
    "move": [c_int, c_void_p, c_size_t, c_int, c_void_p], "difference": [c_int, c_void_p, c_size_t, c_void_p], "epoch": [c_int, c_char_p, c_void_p],
    "layer_start": [c_char_p, c_char_p, c_char_p, c_double, c_char_p], "layer_wants": [c_int, c_char_p], "layer_finish": [c_char_p, c_char_p],
    "layer_move": [c_int, c_longlong, c_void_p, c_size_t, c_void_p, c_int, c_void_p],
    "layer_recount": [c_int, c_char_p, c_size_t, c_char_p, c_size_t], "record_of": [c_char_p, c_char_p], "record_for": [c_char_p, c_char_p, c_char_p],
    "read": [c_char_p, c_char_p], "describe": [c_char_p, c_char_p], "list": [c_char_p, c_char_p]}


class Host(ctypes.Structure):
    _fields_ = [("context", c_void_p), ("audience", c_char_p), ("resize", c_void_p), *CALLBACKS.items()]


@functools.lru_cache(maxsize=None)
def load() -> Optional[Any]:
    """The library that came with the plugin, or else an installed one."""
    machine = sysconfig.get_platform().split("-")[-1].replace("amd64", "x86_64")  # this program's, which the computer may emulate
    bundled = Path(__file__).with_name("lib") / f"{sys.platform}-{machine}" / ("mrefgeo.dll" if sys.platform == "win32" else "libmrefgeo.so.1")
    for is_bundled in True, False:
        try:
            library = ctypes.CDLL(str(bundled) if is_bundled else ctypes.util.find_library("mrefgeo") or "libmrefgeo.so.1")
        except OSError:
            continue
        if not all(hasattr(library, f"mrefgeo_{name}") for name in SIGNATURES):  # an older one
            continue
        for name, (result, *arguments) in SIGNATURES.items():
            function = getattr(library, f"mrefgeo_{name}")
            function.restype, function.argtypes = result, [c_void_p, *arguments]
        return library
    return None


def read_file(_: Any, path: bytes, offset: int, room: int, size: int) -> int:
    try:
        with open(path.decode(), "rb") as file:
            file.seek(offset)
            return file.readinto((ctypes.c_char * size).from_address(room)) if size else 0
    except OSError as error:
        return -(error.errno or errno.EIO)


def write_file(_: Any, path: bytes, content: int, size: int) -> int:
    partial = Path(path.decode() + ".partial")
    try:
        partial.write_bytes(ctypes.string_at(content, size))
        partial.replace(path.decode())
    except OSError as error:
        partial.unlink(missing_ok=True)
        return error.errno or errno.EIO
    return 0


def texts(values: Any) -> Any:
    return (c_char_p * len(values))(*(None if value is None else value.encode() for value in values))


class Handle:
    """For one thread. With `rows`, the catalog is a database's."""

    def __init__(self, language: str, hear: Callable[[Message], None], is_cancelled: Callable[[], bool], rows: Optional[Rows] = None) -> None:
        self.library: Any = load()
        self.rows = rows
        calls: dict[str, Any] = {"poll": lambda *_: is_cancelled(), "hear": lambda _, raw: hear(Message.of(raw.contents)), "read": read_file, "write": write_file}
        if rows:
            calls["query"] = self.query
        self.host = Host(audience=b"form", **{name: CALLBACKS[name](call) for name, call in calls.items()})
        self.pointer = self.library.mrefgeo_open(ctypes.byref(self.host))
        if not self.pointer:
            raise MemoryError
        self.set({"lang": language})

    def query(self, _: Any, sql: bytes, take: Any, taker: int) -> Optional[int]:
        try:
            names, rows = self.rows(sql.decode()) if self.rows else ([], [])
            for row in rows:
                take(taker, len(names), texts(names), texts(row))
        except Exception as error:  # it cannot pass through C
            self.why = ctypes.create_string_buffer(str(error).encode())
            return ctypes.addressof(self.why)
        return None

    def close(self) -> None:
        self.library.mrefgeo_close(self.pointer)
        self.pointer = None

    def failure(self) -> Failure:
        return Failure(Message.of(self.library.mrefgeo_error(self.pointer).contents))

    def call(self, name: str, *arguments: Any) -> Any:
        result = getattr(self.library, f"mrefgeo_{name}")(self.pointer, *(value.encode() if isinstance(value, str) else value for value in arguments))
        if result is None or result == -1:
            raise self.failure()
        return result.decode() if isinstance(result, bytes) else result

    def set(self, settings: dict[str, Optional[str]]) -> None:
        for name, value in settings.items():
            self.call("set", name, value)

    def names(self, kind: str) -> list[list[str]]:
        return [line.split("\t") for line in self.call("list", kind).splitlines()]

    def epoch(self, text: str) -> float:
        year = c_double()
        self.call("epoch", text, ctypes.byref(year))
        return year.value

    def move(self, points: list[tuple[float, float]]) -> list[tuple[float, ...]]:
        """Each point's shifts and sigmas."""
        shifts = (c_double * (6 * len(points)))()
        self.call("move", (c_double * (2 * len(points)))(*(figure for point in points for figure in point)), len(points), 2, shifts)
        return [tuple(shifts[start:start + 6]) for start in range(0, len(shifts), 6)]
