"""Downloads: bounded in time, tries and size, and cached once they are known to be good."""

import csv
import hashlib
import json
import logging
import os
import re
import time
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import date
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

import requests
from shapely.errors import ShapelyError
from urllib3.exceptions import HTTPError

from ..errors import InputError
from ..limits import limit
from ..runtime.atomic import replacing
from ..runtime.cache import cache_folder
from ..runtime.progress import tracking
from ..version import __version__
from .chain import FullChainAdapter, completed, trusted_roots

CONNECT_SECONDS = 10
SILENCE_SECONDS = 30  # Between bytes.
SLOWEST = 20_000  # Bytes a second,
GRACE = 30  # after so many seconds.
TRIES = 4
BACK_OFF = 0.5  # Seconds before the second try, doubled for each later one.
MINUTE = 61  # Seconds after which a limit by the minute has surely been lifted.
LONGEST_WAIT = 120  # Seconds that a service may ask for.
RECENT_DAYS = 0.5  # How long a reply is kept if it can still change,
SETTLED_DAYS = 180  # and if it cannot.
PAUSE = 1.0  # Seconds between two requests to one service, for many towns;
MOST_FAILURES = 3  # and the failures in a row after which it is left alone.
_BUSY = 500, 502, 503, 504
_MALFORMED = (  # What reading a malformed reply may raise.
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    OverflowError,
    RecursionError,
    csv.Error,
    ShapelyError,
)
_LONG_LIMIT = re.compile(r"hour|daily|per day|month", re.IGNORECASE)
_LOG = logging.getLogger(__name__)


class Unavailable(Exception):
    """A service gave nothing of use. The message says which, and why."""


class Absent(Unavailable):
    """It has no such file."""


class Empty(Absent):
    """Its reply is sound, but it has nothing on this town. That is no failure of the service."""


class _Passing(Unavailable):
    """A fault that may pass. `wait` is in seconds, where a limit on requests sets it."""

    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait


class _Untrusted(Unavailable):
    """TLS failed."""


class Fetched[T](NamedTuple):
    """What was read from a reply, where it came from, and when."""

    value: T
    address: str
    day: date


class _Manners:
    """For many towns: a pause between requests, and none that is known to be in vain."""

    def __init__(self) -> None:
        self.last_asked: dict[str, float] = defaultdict(lambda: -inf)
        self.failures: Counter[str] = Counter()
        self.absent: dict[str, Absent] = {}
        self.rejected: dict[str, bytes] = {}

    def ask[T](self, service: str, address: str, read: Callable[[bytes], T]) -> tuple[bytes, T]:
        """As `_ask`. A reply of no use counts as a failure, whatever its status."""
        if address in self.absent:
            raise self.absent[address]
        if address in self.rejected:  # It may yet serve this town.
            body = self.rejected[address]
            return body, _read(service, read, body)
        if self.failures[service] >= MOST_FAILURES:
            raise Unavailable(f"{service} failed {MOST_FAILURES} times, and was not asked again")
        time.sleep(max(self.last_asked[service] + PAUSE - time.monotonic(), 0))
        try:
            body = _download(service, address)
            self.rejected[address] = body  # Until it has been read.
            value = _read(service, read, body)
        except Absent as fault:
            self.absent[address] = fault
            raise
        except Unavailable:
            self.failures[service] += 1
            raise
        finally:
            self.last_asked[service] = time.monotonic()
        del self.rejected[address]
        self.failures[service] = 0
        return body, value


_MANNERS: ContextVar[_Manners | None] = ContextVar("manners", default=None)


@contextmanager
def politely() -> Iterator[None]:
    """Make `fetch` spare the services, as it will be called for many towns."""
    token = _MANNERS.set(_Manners())
    try:
        yield
    finally:
        _MANNERS.reset(token)


def redirected(address: str) -> str:
    """With the scheme and host of MSIRV_SERVICES, if that is set."""
    if not (mirror := os.environ.get("MSIRV_SERVICES")):
        return address
    if not mirror.startswith(("http://", "https://")):
        raise InputError(f"MSIRV_SERVICES is '{mirror}'. Write it like http://127.0.0.1:8000.")
    return mirror.rstrip("/") + urlsplit(address)._replace(scheme="", netloc="").geturl()


def fetch[T](
    service: str,
    address: str,
    query: Mapping[str, object],
    read: Callable[[bytes], T],
    keep: float = SETTLED_DAYS,
) -> Fetched[T]:
    """A reply through `read`, cached for `keep` days.

    `read` raises a ValueError if the reply is of no use, and `Empty` if it is sound but empty.
    Every check belongs there, as what passes it is cached.
    """
    address = redirected(address + "?" * bool(query) + urlencode(query, safe="/,[]"))
    cached = cache_folder() / "downloads" / hashlib.sha256(address.encode()).hexdigest()[:32]
    with suppress(OSError, Unavailable):
        stamp = cached.stat().st_mtime
        if 0 <= time.time() - stamp < 86_400 * keep:
            value = _read(service, read, cached.read_bytes())
            return Fetched(value, address, date.fromtimestamp(stamp))
    manners = _MANNERS.get()
    ask = manners.ask if manners else _ask
    body, value = ask(service, address, read)
    with suppress(OSError):  # A full cache loses nothing but time.
        cached.parent.mkdir(exist_ok=True)
        with replacing(cached) as draft:
            draft.write_bytes(body)
    return Fetched(value, address, date.today())


def _ask[T](service: str, address: str, read: Callable[[bytes], T]) -> tuple[bytes, T]:
    """The body of a reply, and what was read from it."""
    body = _download(service, address)
    return body, _read(service, read, body)


def _read[T](service: str, read: Callable[[bytes], T], body: bytes) -> T:
    try:
        if body.lstrip()[:1] == b"<":
            raise ValueError("it is a web page")
        return read(body)
    except Empty as lack:
        raise Empty(f"{service} gave an empty reply ({lack})") from None
    except _MALFORMED as error:
        why = error if isinstance(error, ValueError) else "it is not laid out as documented"
        raise Unavailable(f"{service} gave a reply of no use ({_printable(why)})") from None


def _printable(text: object) -> str:
    letters = "".join(letter if letter.isprintable() else " " for letter in str(text))
    return letters[:200].strip(" .")


def _download(service: str, address: str) -> bytes:
    """IBGE's servers are reported to leave out a certificate, which is then fetched."""
    _LOG.info("Asking %s.", address)
    try:
        return _persist(service, address)
    except _Untrusted:

        def issuer(link: str) -> bytes:
            with suppress(Unavailable):
                return _request(service, link)
            return b""

        if not (bundle := completed(address, issuer, CONNECT_SECONDS)):
            raise
    with TemporaryDirectory() as scratch:
        authorities = Path(scratch, "authorities.pem")
        authorities.write_bytes(bundle)
        return _persist(service, address, str(authorities))


def _persist(service: str, address: str, authorities: str | None = None) -> bytes:
    """Try again after a fault that may pass."""
    for attempt in range(TRIES - 1):
        try:
            return _request(service, address, authorities)
        except _Passing as fault:
            if fault.wait:
                _LOG.warning("%s. Waiting %.0f seconds to ask again.", fault, fault.wait)
            time.sleep(fault.wait or BACK_OFF * 2**attempt)
    return _request(service, address, authorities)


def _request(service: str, address: str, authorities: str | None = None) -> bytes:
    """`authorities` is a file of the trusted roots with the intermediates that were fetched."""
    with requests.Session() as session:
        if authorities:
            session.mount("https://", FullChainAdapter())
        verify = authorities or trusted_roots()
        session.trust_env = urlsplit(address).hostname not in ("127.0.0.1", "localhost")  # Proxies.
        session.headers["User-Agent"] = f"msirv-fenicsx/{__version__}"
        timeout = CONNECT_SECONDS, SILENCE_SECONDS
        try:
            with session.get(address, timeout=timeout, stream=True, verify=verify) as reply:
                body = _body(service, reply)
        except (requests.RequestException, HTTPError, zlib.error) as error:
            raise _broken(service, error) from None
    if reply.status_code != 200:
        raise _refusal(service, reply, _reason(body))
    return body


def _broken(service: str, error: Exception) -> Unavailable:
    if refused := re.search(r"certificate verify failed: (.*?)(?: \(_ssl|$)", str(error)):
        return _Untrusted(
            f"{service} failed the TLS check of its certificate ({_printable(refused[1])}). If "
            "your network has its own authority, name its file in REQUESTS_CA_BUNDLE"
        )
    if "timed out" in str(error):
        return _Passing(f"{service} did not answer in time")
    if isinstance(error, requests.exceptions.SSLError):
        return _Passing(f"{service} could not make a TLS connection")
    return _Passing(f"{service} could not be reached, or broke off")


def _refusal(service: str, reply: requests.Response, reason: str) -> Unavailable:
    """Open-Meteo limits requests by the minute, the hour and the day, and says which it was."""
    message = f"{service} answered HTTP {reply.status_code}{reason}"
    if reply.status_code == 404:
        return Absent(message)
    if reply.status_code in _BUSY or "concurrent" in reason:
        return _Passing(message)
    if reply.status_code == 429 and not _LONG_LIMIT.search(reason):
        asked = reply.headers.get("Retry-After", "")
        wait = int(asked) if asked.isdecimal() else MINUTE
        if wait <= LONGEST_WAIT:
            return _Passing(message, wait)
    return Unavailable(message)


def _body(service: str, reply: requests.Response) -> bytes:
    """Unpacked, though it may be gzipped unasked and unannounced."""
    most = int(1e6 * limit("DOWNLOAD_MB"))
    body = bytearray()
    start = time.monotonic()
    stated = reply.headers.get("Content-Length", "")
    size = int(stated) if stated.isdecimal() else 0
    with tracking("B", service) as progress:
        while max(len(body), size) <= most and (
            part := reply.raw.read1(2**16, decode_content=True)
        ):
            body += part
            done = reply.raw.tell()
            progress(done, max(size, done))
            if time.monotonic() - start > GRACE + len(body) / SLOWEST:
                raise Unavailable(f"{service} sends too slowly")
    if body.startswith(b"\x1f\x8b") and len(body) <= most:
        body = bytearray(zlib.decompressobj(wbits=31).decompress(body, most + 1))
    if max(len(body), size) > most:
        raise Unavailable(
            f"{service} sends over {most / 1e6:g} MB, the limit MSIRV_MAX_DOWNLOAD_MB"
        )
    return bytes(body)


def _reason(body: bytes) -> str:
    """What a service's JSON says of a refusal, in brackets."""
    with suppress(ValueError, AttributeError):
        reply: Any = json.loads(body)
        if reason := reply.get("reason") or reply.get("message") or reply.get("messages"):
            return f" ({_printable(reason)})"
    return ""
