"""Complete the chain of a server that leaves out its intermediate certificates.

As browsers do, follow each certificate's link to its issuer (RFC 5280, section 4.2.2.1). What comes
back is anyone's word, so it is used only if authorities' signatures lead from it to a trusted root.
The connection is then made again, and verified in full, up to that root.
"""

import os
import re
import socket
import ssl
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests.certs
from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7
from cryptography.x509.oid import AuthorityInformationAccessOID
from requests.adapters import HTTPAdapter
from urllib3.util import create_urllib3_context

MOST_LINKS = 3  # Public chains have one or two intermediates.
_PEM = re.compile(rb"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)


class FullChainAdapter(HTTPAdapter):
    """Connections that are verified up to a root, for use with a `completed` file of authorities.

    From Python 3.13 on, urllib3 allows partial chains: verification ends at the first certificate
    that is in the file. That would be a fetched one, and no date or constraint above it would hold.
    """

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        """Where requests lets an adapter choose the TLS context."""
        host, pool = super().build_connection_pool_key_attributes(*args, **kwargs)
        context = create_urllib3_context()
        context.verify_flags &= ~ssl.VERIFY_X509_PARTIAL_CHAIN
        return host, {**pool, "ssl_context": context}


def trusted_roots() -> str:
    """The file of authorities: the user's, or else Mozilla's."""
    names = "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"
    return next(filter(None, map(os.environ.get, names)), None) or requests.certs.where()


def completed(address: str, download: Callable[[str], bytes], timeout: float) -> bytes | None:
    """The trusted roots with the intermediates that a server lacks, as PEM, if it lacks some."""
    with suppress(OSError, ValueError, x509.ExtensionNotFound, x509.InvalidVersion):
        bundle = Path(trusted_roots()).read_bytes()
        roots = _certificates(bundle)
        certificate = _presented(address, timeout)
        found = []
        for _ in range(MOST_LINKS):
            offered = (one for link in _links(certificate) for one in _certificates(download(link)))
            issuer = next((one for one in offered if _has_signed(one, certificate)), None)
            if not issuer or not _is_intermediate(issuer):
                return None
            found.append(issuer.public_bytes(Encoding.PEM))
            if any(_has_signed(root, issuer) for root in roots):
                return b"\n".join([bundle, *found])
            certificate = issuer
    return None


def _presented(address: str, timeout: float) -> x509.Certificate:
    """The certificate that a server shows, in a handshake that is verified and so fails."""
    parts = urlsplit(address)
    context = ssl.create_default_context(cafile=trusted_roots())
    plain = socket.create_connection((parts.hostname, parts.port or 443), timeout)
    secure: Any = context.wrap_socket(
        plain, server_hostname=parts.hostname, do_handshake_on_connect=False
    )
    with secure:
        with suppress(ssl.SSLCertVerificationError):
            secure.do_handshake()
        chain = secure._sslobj.get_unverified_chain()  # Python 3.13 makes this public.
    if not chain:
        raise ValueError("no certificate")
    return x509.load_pem_x509_certificate(chain[0].public_bytes().encode())


def _links(certificate: x509.Certificate) -> list[str]:
    access = certificate.extensions.get_extension_for_class(x509.AuthorityInformationAccess).value
    issuers = (
        one for one in access if one.access_method == AuthorityInformationAccessOID.CA_ISSUERS
    )
    links = (str(one.access_location.value) for one in issuers)
    return [link for link in links if link.startswith(("http://", "https://"))][:MOST_LINKS]


def _certificates(content: bytes) -> list[x509.Certificate]:
    """Those that can be read, from PEM, DER or PKCS #7."""
    found = []
    with warnings.catch_warnings(action="ignore"):  # Some old roots break today's rules.
        for block in _PEM.findall(content):
            with suppress(ValueError):
                found.append(x509.load_pem_x509_certificate(block))
        with suppress(ValueError):
            found.append(x509.load_der_x509_certificate(content))
        with suppress(ValueError, UnsupportedAlgorithm):
            found += pkcs7.load_der_pkcs7_certificates(content)
    return found


def _is_intermediate(certificate: x509.Certificate) -> bool:
    """An authority, but no root: in the file of authorities, a root is trusted on its own word."""
    constraints = certificate.extensions.get_extension_for_class(x509.BasicConstraints).value
    return constraints.ca and not _has_signed(certificate, certificate)


def _has_signed(issuer: x509.Certificate, certificate: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (ValueError, TypeError, InvalidSignature, UnsupportedAlgorithm):
        return False
    return True
