import datetime
import ipaddress
import queue
import signal
import ssl

import grpc
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from google.protobuf import descriptor_pool
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import weldlife as wl
from http_support import call as http_call
from http_support import connect, url_of
from service_support import CURVE, Site, block, eventually, refused
from support import run
from weldlife_server.client import Client, Credentials, MonitorSpec
from weldlife_server.client.channel import open_channel
from weldlife_server.config.logs import without_passwords
from weldlife_server.config.settings import Settings
from weldlife_server.rpc.security import Access, refuse_exposure, server_credentials
from weldlife_server.store.database import Store

TOKENS = {"ann": "the-test-token-of-ann", "bob": "the-test-token-of-bob"}
SPEC = MonitorSpec(curve=CURVE, sample_rate_hz=1)
REFLECTION = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"


def issue(folder, name, issuer=None, subject=None):
    """Write NAME.pem and NAME.key; a CA's if there is no issuer."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name.from_rfc4514_string(subject or f"CN={name}")
    signer, signer_key = issuer or (subject, key)
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(1)
    host = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    certificate = (
        x509.CertificateBuilder(
            signer, subject, key.public_key(), x509.random_serial_number(), now - day, now + day
        )
        .add_extension(x509.BasicConstraints(issuer is None, None), critical=True)
        .add_extension(host, critical=False)
        .sign(signer_key, hashes.SHA256())
    )
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    (folder / f"{name}.pem").write_bytes(certificate.public_bytes(pem))
    (folder / f"{name}.key").write_bytes(key.private_bytes(pem, form, serialization.NoEncryption()))
    return subject, key


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    ca = issue(folder, "ca")
    for name in ("server", *TOKENS):
        issue(folder, name, ca)
    issue(
        folder,
        "odd",
        ca,
        r"CN=\#Zoë \"Z\"+UID=7,1.2.840.113549.1.9.1=z@a.example,O=A\, B,ST=x,C=SE",
    )
    issue(folder, "stranger", issue(folder, "other-ca"))
    lines = "".join(f"{owner} {token}\r\n" for owner, token in TOKENS.items())
    (folder / "tokens").write_text(f"\ufeff# owners\r\n\r\n{lines}", "utf-8")
    (folder / "ann.token").write_text(TOKENS["ann"] + "\n")
    return folder


@pytest.fixture(scope="module", params=["token", "certificate"])
def guarded(request, keys, tmp_path_factory):
    """A site whose `server` has TLS and one kind of authentication."""
    flags = ["--tls-cert", keys / "server.pem", "--tls-key", keys / "server.key"]
    flags += ["--health-listen", "127.0.0.1:0", "--log-level", "debug"]
    flags += ["--http-listen", "127.0.0.1:0"]
    by_token = request.param == "token"
    flags += (
        ["--tokens-file", keys / "tokens"] if by_token else ["--tls-client-ca", keys / "ca.pem"]
    )

    def credentials(name):
        if by_token:
            return Credentials(ca_file=keys / "ca.pem", token=TOKENS.get(name, "x" * 21))
        pair = {"cert_file": keys / f"{name}.pem", "key_file": keys / f"{name}.key"}
        return Credentials(ca_file=keys / "ca.pem", **pair)

    with Site(tmp_path_factory.mktemp("site")) as site:
        site.server, site.credentials, site.by_token = site.serve(*flags), credentials, by_token
        site.url = url_of(site.server)
        yield site


def every_method(address, credentials):
    with open_channel(address, credentials) as channel:
        database = ProtoReflectionDescriptorDatabase(channel)
        pool = descriptor_pool.DescriptorPool(database)
        names = [name for name in database.get_services() if name.startswith("weldlife.")]
        services = [pool.FindServiceByName(name) for name in names]
        return [f"/{s.full_name}/{method.name}" for s in services for method in s.methods]


def status(channel, method, metadata=()):
    call = channel.stream_stream(method)(iter([b""]), metadata=metadata, timeout=60)
    try:
        list(call)
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


def trusting(keys):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    tls.load_verify_locations(keys / "ca.pem")
    return tls


def health(channel):
    return health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest()).status


def test_every_call_needs_the_right_credentials(guarded, keys):
    address, ann = guarded.server.address, guarded.credentials("ann")
    methods = [*every_method(address, ann), REFLECTION]
    assert len(methods) >= 19
    for credentials, expected in (
        (Credentials(ca_file=keys / "ca.pem"), "UNAUTHENTICATED"),
        (guarded.credentials("stranger"), "UNAUTHENTICATED"),
        (Credentials(token=TOKENS["ann"]), "UNAVAILABLE"),
        (Credentials(token=TOKENS["ann"], ca_file=keys / "other-ca.pem"), "UNAVAILABLE"),
    ):
        with open_channel(address, credentials) as channel:
            found = {status(channel, method) for method in methods}
        # A bad certificate fails the handshake, before there is any call.
        assert found == {expected if guarded.by_token else "UNAVAILABLE"}
    with open_channel(address, ann) as channel:
        found = {status(channel, method) for method in methods}
    assert not found & {"UNAUTHENTICATED", "UNAVAILABLE", "INTERNAL", "UNKNOWN"}


def test_http_has_the_same_guard_and_the_same_owners(guarded, keys):
    def over_http(credentials, method="MonitorService/GetMonitor"):
        tls = trusting(keys)
        if credentials.cert_file:
            tls.load_cert_chain(credentials.cert_file, credentials.key_file)
        headers = {"Authorization": f"Bearer {credentials.token}"} if credentials.token else {}
        try:
            return http_call(guarded.url, method, {"name": "shared"}, headers, tls).status
        except OSError:
            return "no connection"

    for name in ["ann"] if guarded.by_token else ["ann", "odd"]:
        client = guarded.client(guarded.server.address, credentials=guarded.credentials(name))
        client.create_monitor("shared", SPEC)
        assert over_http(guarded.credentials(name)) == 200
        assert over_http(guarded.credentials("bob")) == 404
        client.delete_monitor("shared")
    for credentials in (Credentials(ca_file=keys / "ca.pem"), guarded.credentials("stranger")):
        for method in ("MonitorService/GetMonitor", "MonitorService/Unknown"):
            assert over_http(credentials, method) == (401 if guarded.by_token else "no connection")
    if guarded.by_token:  # the refusal does not wait for the body
        connection = connect(guarded.url, trusting(keys))
        headers = {"Content-Type": "application/json", "Content-Length": "1000"}
        connection.request("POST", "/weldlife.v1.JobService/SubmitJob", None, headers)
        assert connection.getresponse().status == 401
        connection.close()


def test_health_needs_no_credentials(guarded, keys):
    with grpc.insecure_channel(guarded.log("serving")[0]["health"]) as channel:
        assert health(channel) == health_pb2.HealthCheckResponse.SERVING
        assert status(channel, "/weldlife.v1.AssessmentService/GetCatalogue") == "UNIMPLEMENTED"
    if guarded.by_token:
        with open_channel(guarded.server.address, Credentials(ca_file=keys / "ca.pem")) as channel:
            assert health(channel) == health_pb2.HealthCheckResponse.SERVING


def test_an_owner_sees_only_its_own(guarded):
    ann, bob = (
        guarded.client(guarded.server.address, credentials=guarded.credentials(n)) for n in TOKENS
    )
    job = ann.submit_job(block(1e6), request_id="same")
    ann.create_monitor("gauge", SPEC)
    for call in (bob.get_job, bob.cancel_job, bob.delete_job, bob.job_results):
        with refused("NOT_FOUND"):
            call(job.id)
    with open_channel(guarded.server.address, guarded.credentials("bob")) as channel:
        results = channel.unary_unary("/weldlife.v1.JobService/ListJobResults")
        with pytest.raises(grpc.RpcError, match="NOT_FOUND"):
            results(b"\n\x20" + job.id.encode())
    for call in (bob.read_monitor, bob.monitor_histogram, bob.delete_monitor):
        with refused("NOT_FOUND"):
            call("gauge")
    with refused("NOT_FOUND"):
        bob.append_samples("gauge", [0, 9], offset=0)
    assert [*bob.list_jobs(), *bob.list_monitors()] == []
    assert bob.submit_job(block(1), request_id="same").id != job.id
    bob.create_monitor("gauge", SPEC)
    bob.append_samples("gauge", [0, 9], offset=0)
    assert ann.read_monitor("gauge").monitor.samples == 0
    assert [result.damage for result in ann.job_results(job.id)] == [0.5]
    stream = wl.History(wl.SampleStream([[0, 100], [0]]))
    assert ann.assess(wl.DamageCase(curve=CURVE, loading=stream)).damage == pytest.approx(5e-7)
    with pytest.raises(wl.InputError, match="unknown check"):
        ann.assess(wl.CustomCase("os.system"))
    assert not any(secret in guarded.log_text() for secret in (*TOKENS.values(), "PRIVATE KEY"))


def test_commands_take_credentials_from_flags_and_variables(guarded, keys):
    files = {"token_file": "ann.token"} if guarded.by_token else {}
    files = (files or {"cert_file": "ann.pem", "key_file": "ann.key"}) | {"ca_file": "ca.pem"}
    flags = [f"--{name.replace('_', '-')}={file}" for name, file in files.items()]
    env = {f"WELDLIFE_{name.upper()}": file for name, file in files.items()}
    server = ("--server", guarded.server.address)
    assert run(*flags, "codes", *server, cwd=keys).returncode == 0
    assert run("jobs", "list", *server, cwd=keys, env=env).returncode == 0
    assert run("--ca-file", "ca.pem", "codes", *server, cwd=keys).returncode == 3


def test_a_client_that_is_wrong_about_tls_is_told(guarded, keys):
    with refused("UNAVAILABLE", "If the server uses TLS, give its authority as --ca-file"):
        guarded.client(guarded.server.address).catalogue()
    plain = guarded.log("serving")[0]["health"]
    with refused("UNAVAILABLE", "does not use TLS"):
        guarded.client(plain, credentials=guarded.credentials("ann")).catalogue()


def test_tokens_are_replaced_without_a_restart(site):
    tokens = site.folder / "tokens"
    tokens.write_text(f"ann {TOKENS['ann']}")
    server = site.serve("--tokens-file", tokens, "--workers", 0)
    old, new = (
        site.client(server.address, credentials=Credentials(token=t)) for t in TOKENS.values()
    )
    job = old.submit_job(block(1))
    tokens.write_text("ann too-short")
    server.send_signal(signal.SIGHUP)
    eventually(lambda: site.log("old tokens stay"))
    assert old.get_job(job.id) == job
    tokens.write_text(f"ann {TOKENS['bob']}")
    server.send_signal(signal.SIGHUP)
    eventually(lambda: site.log("tokens read again"))
    assert new.get_job(job.id) == job
    with refused("UNAUTHENTICATED"):
        old.get_job(job.id)
    assert "too-short" not in site.log_text()

    cases = queue.SimpleQueue()
    cases.put(block(1e6))
    batch = new.assess_batch(iter(cases.get, None))
    assert next(batch).damage == 0.5
    tokens.write_text("# nobody")
    server.send_signal(signal.SIGHUP)
    eventually(lambda: len(site.log("tokens read again")) == 2)
    for case in (block(1), None):
        cases.put(case)
    with refused("UNAUTHENTICATED"):
        next(batch)
    with refused("UNAUTHENTICATED"):
        new.get_job(job.id)
    assert [record["owner"] for record in site.log("job submitted")] == ["ann"]


@pytest.mark.parametrize(
    "header", ["", "Bearer", "Bearer ", "{}", "Basic {}", "Bearer {}x", "Bearer ann"]
)
def test_near_misses_are_no_token(keys, header):
    access = Access(Settings(tokens_file=keys / "tokens"))
    assert access.token_owner([("authorization", f"bearer {TOKENS['ann']}")]) == "name:ann"
    assert access.token_owner([("authorization", header.format(TOKENS["ann"]))]) is None


@pytest.mark.parametrize("text", ["", "# none", "a b sixteen-or-more-secret", "a {0}\nb {0}"])
def test_a_bad_tokens_file_is_refused_without_quoting_it(tmp_path, text):
    (tmp_path / "tokens").write_text(text.format("sixteen-or-more-secret"))
    with pytest.raises(wl.InputError, match=r"^tokens_file") as caught:
        Access(Settings(tokens_file=tmp_path / "tokens"))
    assert "more-secret" not in str(caught.value)


@pytest.mark.parametrize(
    ("files", "field"),
    [
        ({"tls_cert": "server.pem"}, "tls_key"),
        ({"tls_client_ca": "ca.pem"}, "tls_key"),
        ({"tls_cert": "server.pem", "tls_key": "ann.key"}, "tls_key"),
        ({"tls_cert": "none.pem", "tls_key": "server.key"}, "tls_cert"),
        ({"tls_cert": "ann.pem", "tls_key": "ann.key", "tls_client_ca": "tokens"}, "tls_client_ca"),
    ],
)
def test_bad_tls_files_are_named(keys, files, field):
    with pytest.raises(wl.InputError, match=f"^{field}"):
        server_credentials(Settings(**{name: keys / file for name, file in files.items()}))


def test_exposure_needs_protection_or_a_flag():
    """Only the check is run: nothing listens."""
    for listen in ("0.0.0.0:1", "[::]:1", "localhost.invalid:1"):
        for half in ({}, {"tls_cert": "c"}, {"tokens_file": "t"}, {"public_probes": True}):
            with pytest.raises(wl.InputError, match="--insecure"):
                refuse_exposure(Settings(listen=listen, **half))
        refuse_exposure(Settings(listen=listen, insecure=True))
        refuse_exposure(Settings(listen=listen, tls_cert="c", tokens_file="t"))
        refuse_exposure(Settings(listen=listen, tls_cert="c", tls_client_ca="a"))
        with pytest.raises(wl.InputError, match="--public-probes"):
            refuse_exposure(Settings(metrics_listen=listen))
    for listen in ("localhost:1", "[::1]:1", "127.0.0.2:1"):
        refuse_exposure(Settings(listen=listen))


def test_a_client_keeps_its_token_from_the_open_network(monkeypatch):
    monkeypatch.setattr(grpc, "insecure_channel", lambda *_: pytest.fail("a channel was opened"))
    credentials = Credentials(token=TOKENS["ann"])
    with pytest.raises(wl.InputError, match="unencrypted"):
        Client("server.invalid:1", credentials=credentials)
    assert TOKENS["ann"] not in repr(credentials)


def test_database_passwords_stay_out_of_messages():
    text = without_passwords("postgresql://u:hidden@h/d?sslpassword=hidden&a=b failed")
    assert text == "postgresql://u:***@h/d?sslpassword=***&a=b failed"
    for url in ("hidden", "mysql://u:hidden@127.0.0.1/d", "postgresql://u:a@hidden@127.0.0.1/d"):
        with pytest.raises(wl.InputError, match=r"^database_url") as caught:
            Store(Settings(database_url=url))
        assert "hidden" not in str(caught.value)
