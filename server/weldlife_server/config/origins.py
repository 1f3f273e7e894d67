"""Which pages and host names may reach the HTTP port.

Any page that a user visits can send requests to this machine, and by rebinding its own name in the
DNS it can read the answers too.
"""

import ipaddress
import re

import weldlife as wl
from weldlife.core.errors import shown
from weldlife_server.config.settings import Settings

_AUTHORITY = re.compile(r"(?P<host>[a-z0-9_.-]+|\[[0-9a-f:.]+\])(:(?P<port>[0-9]{1,5}))?")
_USUAL_PORTS = {"http": "80", "https": "443"}


class Origins:
    def __init__(self, settings: Settings) -> None:
        self._listed = set()
        for given in (settings.http_origins or "").replace(",", " ").split():
            if (origin := _origin(given.removesuffix("/"))) is None:
                wanted = "must be origins such as https://tools.example.org, with no path or *"
                raise wl.InputError("http_origins", f"got {shown(given)}; {wanted}")
            self._listed.add(origin)
        own = (settings.http_listen or "").rpartition(":")[0].lower()
        self._names = {"localhost", own, *(host for _, host, _ in self._listed)}
        # A page under a rebound name has no token, and no certificate is for that name.
        self._takes_any_name = bool(settings.tokens_file or settings.tls_cert)

    def is_listed(self, origin: str) -> bool:
        return _origin(origin) in self._listed

    def objection(self, scheme: str, host: str, origin: str) -> str:
        """Take a request's Host and Origin headers, and say why it is refused, if it is."""
        own = _origin(f"{scheme}://{host}")
        if own is None or not (self._takes_any_name or own[1] in self._names or _is_ip(own[1])):
            return (
                f"Host: got {shown(host)}; must be localhost, an IP address, or the host of an "
                "origin in the setting http_origins"
            )
        if origin and _origin(origin) != own and not self.is_listed(origin):
            return (
                f"Origin: got {shown(origin)}; a page from elsewhere may call only if the setting "
                "http_origins lists it"
            )
        return ""


def _origin(text: str) -> tuple[str, str, str] | None:
    scheme, _, authority = text.lower().partition("://")
    if scheme not in _USUAL_PORTS or (found := _AUTHORITY.fullmatch(authority)) is None:
        return None
    return scheme, found["host"], found["port"] or _USUAL_PORTS[scheme]


def _is_ip(host: str) -> bool:
    try:
        ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return False
    return True
