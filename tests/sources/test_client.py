"""Waiting, trying again and TLS, against servers of our own on the loopback address."""

import ssl
import threading
import time
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from types import SimpleNamespace
from typing import NamedTuple

import pytest
import urllib3.util.ssl_
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7
from services import Services

from msirv_fenicsx.sources import client


def ask():
    return client.fetch("It", "https://127.0.0.1/thing", {}, bytes, keep=0).value


def limited(reason):
    return 429, {"error": True, "reason": reason}


@pytest.mark.parametrize(
    ("reason", "waited"),
    [
        ("Minutely API request limit exceeded.", [61]),
        ("Too many concurrent requests", [0.01]),
        ("Hourly API request limit exceeded.", []),
        ("Daily API request limit exceeded.", []),
    ],
)
def test_only_a_limit_by_the_minute_is_waited_out(services, monkeypatch, caplog, reason, waited):
    pauses = []
    monkeypatch.setattr(client.time, "sleep", pauses.append)
    services.faults["thing"] = [limited(reason), (200, b"fine")]
    if waited:
        assert ask() == b"fine"
    else:
        with pytest.raises(client.Unavailable, match=reason[:-1]):
            ask()
    assert pauses == waited and len(services.asked) == 1 + len(waited)
    assert ("Waiting 61 seconds" in caplog.text) == (waited == [61])


@pytest.mark.parametrize("sent", [b"", b"HTTP/1.0 200 OK\r\nContent-Length: 9\r\n\r\nhalf"])
def test_a_read_that_times_out_gets_four_tries(services, monkeypatch, sent):
    def stall(handler):
        handler.wfile.write(sent)
        time.sleep(2)

    monkeypatch.setattr(client, "SILENCE_SECONDS", 0.25)
    services.faults["thing"] = stall
    with pytest.raises(client.Unavailable, match="did not answer in time"):
        ask()
    assert len(services.asked) == 4


class Holder(NamedTuple):
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate


def issue(
    name, issuer=None, link=None, authority=True, days=1, host="127.0.0.1", key=None, below=None
):
    """`below` is how many authorities may follow it."""
    key = key or ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    signer = issuer.key if issuer else key
    now = datetime.now(UTC)
    builder = x509.CertificateBuilder(
        issuer_name=issuer.certificate.subject if issuer else subject,
        subject_name=subject,
        public_key=key.public_key(),
        serial_number=x509.random_serial_number(),
        not_valid_before=now - timedelta(9),
        not_valid_after=now + timedelta(days),
    ).add_extension(x509.BasicConstraints(authority, below), True)
    extensions = [
        x509.SubjectKeyIdentifier.from_public_key(key.public_key()),
        x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key()),
        x509.SubjectAlternativeName([x509.IPAddress(ip_address(host))]),
        x509.KeyUsage(True, *[False] * 4, authority, *[False] * 3),
    ]
    if link:
        method = x509.AuthorityInformationAccessOID.CA_ISSUERS
        access = x509.AccessDescription(method, x509.UniformResourceIdentifier(link))
        extensions.append(x509.AuthorityInformationAccess([access]))
    for extension in extensions:
        builder = builder.add_extension(extension, False)
    return Holder(key, builder.sign(signer, hashes.SHA256()))


@pytest.fixture
def root(tmp_path, monkeypatch):
    """The only authority that the client trusts."""
    holder = issue("Root")
    (tmp_path / "root.pem").write_bytes(holder.certificate.public_bytes(Encoding.PEM))
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "root.pem"))
    return holder


@pytest.fixture(params=[(3, 12), (3, 13)], ids=["whole chains", "partial chains"])
def either_python(request, monkeypatch):
    """urllib3 sets its flags by the version of Python."""
    monkeypatch.setattr(urllib3.util.ssl_, "sys", SimpleNamespace(version_info=request.param))


@pytest.fixture
def publish(services):
    """Put a certificate on the plain server, and give its link."""

    def put(holder, form="der"):
        name = f"/{holder.certificate.serial_number}.crt"
        body = holder.certificate.public_bytes(Encoding.PEM if form == "pem" else Encoding.DER)
        if form == "p7c":
            body = pkcs7.serialize_certificates([holder.certificate], Encoding.DER)
        services.faults[name] = 200, body
        return f"http://127.0.0.1:{services.server_port}{name}"

    return put


@pytest.fixture
def serve(services, tmp_path, monkeypatch):
    """Answer over TLS with one certificate, and none of its chain."""
    with ExitStack() as stack:

        def start(holder):
            key = holder.key.private_bytes(
                Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
            )
            (tmp_path / "leaf.pem").write_bytes(key + holder.certificate.public_bytes(Encoding.PEM))
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(tmp_path / "leaf.pem")
            server = stack.enter_context(Services())
            server.socket = context.wrap_socket(server.socket, server_side=True)
            server.faults["thing"] = 200, b"fine"
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
            stack.callback(server.shutdown)
            monkeypatch.setenv("MSIRV_SERVICES", f"https://127.0.0.1:{server.server_port}")
            return server

        yield start


@pytest.mark.parametrize(("form", "depth"), [("der", 0), ("der", 1), ("pem", 1), ("p7c", 2)])
def test_a_chain_is_completed(either_python, root, publish, serve, form, depth):
    issuer = root
    for level in range(depth):
        issuer = issue(f"Middle {level}", issuer, publish(issuer, form))
    serve(issue("Server", issuer, publish(issuer, form), authority=False))
    assert ask() == b"fine"


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("another root", "unable to get local issuer"),
        ("under another root", "unable to get local issuer"),
        ("no authority", "unable to get local issuer"),
        ("no link", "unable to get local issuer"),
        ("expired", "has expired"),
        ("another host", "mismatch"),
    ],
)
def test_verification_stays_on(either_python, root, publish, serve, fault, said):
    other = issue("Root")
    middle = issue("Middle", root, authority=fault != "no authority")
    if "root" in fault:
        middle = other if fault == "another root" else issue("Middle", other, publish(other))
    leaf = issue(
        "Server",
        middle,
        None if fault == "no link" else publish(middle),
        authority=False,
        days=-1 if fault == "expired" else 1,
        host="127.0.0.2" if fault == "another host" else "127.0.0.1",
    )
    server = serve(leaf)
    with pytest.raises(client.Unavailable, match=f"failed the TLS check.*{said}"):
        ask()
    assert not server.asked


@pytest.mark.parametrize(
    ("of_root", "of_upper", "said"),
    [
        ({"days": -1}, {}, "has expired"),
        ({}, {"days": -1}, "has expired"),
        ({"below": 1}, {}, "path length"),
        ({}, {"below": 0}, "path length"),
    ],
)
def test_a_completed_chain_is_verified_up_to_its_root(
    either_python, root, publish, serve, tmp_path, of_root, of_upper, said
):
    top = issue("Root", **of_root)
    (tmp_path / "root.pem").write_bytes(top.certificate.public_bytes(Encoding.PEM))
    upper = issue("Upper", top, **of_upper)
    lower = issue("Lower", upper, publish(upper))
    server = serve(issue("Server", lower, publish(lower), authority=False))
    with pytest.raises(client.Unavailable, match=f"failed the TLS check.*{said}"):
        ask()
    assert not server.asked


def test_an_expired_root_cannot_renew_itself(root, publish, serve, tmp_path):
    expired = issue("Root", days=-1)
    (tmp_path / "root.pem").write_bytes(expired.certificate.public_bytes(Encoding.PEM))
    renewed = issue("Root", key=expired.key)
    serve(issue("Server", renewed, publish(renewed), authority=False))
    with pytest.raises(client.Unavailable, match="has expired"):
        ask()
