import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from commands import run, run_python

from tools.browser import explorer

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}


@pytest.fixture(scope="module")
def port():
    with explorer() as address:
        yield urlsplit(address).port


def status(port, path="/", **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", path, headers=headers)
    with connection.getresponse() as response:
        connection.close()
        return response.status


def test_it_listens_on_loopback_alone(port):
    children = {child.pid for child in psutil.Process().children()}
    sockets = [each for each in psutil.net_connections() if each.pid in children]
    listening = [
        each.laddr
        for each in sockets
        if each.status == psutil.CONN_LISTEN and each.laddr.port == port
    ]
    assert listening == [("127.0.0.1", port)]


@pytest.mark.parametrize("path", ["/", "/static/js/bokeh.min.js", "/metadata"])
def test_only_its_own_host_and_origin_are_answered(port, path):
    assert status(port, path) == status(port, path, Host=f"LOCALHOST:{port}") == 200
    for host in (
        f"example.org:{port}",
        f"127.0.0.1.example.org:{port}",
        "127.0.0.1:1",
        "localhost",
    ):
        assert status(port, path, Host=host) == 403
    for origin in ("http://example.org", "null", "http://127.0.0.1:1"):
        assert status(port, path, Origin=origin) == 403


def test_a_socket_opens_only_for_its_own_page(port):
    assert status(port, "/ws", Origin=f"http://127.0.0.1:{port}", **UPGRADE) == 101
    assert status(port, "/ws", Origin="http://example.org", **UPGRADE) == 403


def test_another_site_may_link_to_it_but_not_embed_it(port):
    for kind, expected in (("document", 200), ("iframe", 403), ("script", 403)):
        assert status(port, **{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": kind}) == expected


def test_a_busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert (
            f"port {port} is in use; choose another"
            in run(f"explore --no-browser --port {port}", status=1).stderr
        )


@pytest.mark.parametrize("words", ["explore", "plot map.nc -o map.html"])
def test_a_missing_extra(words):
    program = f"""
import sys
from fastrevisit.cli.main import main
sys.modules["bokeh"], sys.argv[1:] = None, {words.split()}
try:
    main()
except SystemExit as exit:
    assert exit.code
"""
    assert 'pip install ".[explore]"' in run_python(program).stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("missing.toml", "missing.toml"),
        ("missing.nc", "missing.nc"),
        ("--altitude 5", "altitude = "),
    ],
)
def test_bad_input_stops_before_the_server_starts(words, cause):
    finished = run(f"explore --no-browser --port 0 {words}", status=2)
    assert cause in finished.stderr and not finished.stdout


WITH_A_STUCK_TASK = """
import asyncio
from bokeh.server.server import BaseServer
from fastrevisit.cli.main import main

async def never_ends():
    asyncio.get_running_loop().call_soon(lambda: print("stuck", flush=True))
    try:
        await asyncio.sleep(1000)
    finally:
        await asyncio.sleep(1000)

BaseServer.start = lambda server: asyncio.ensure_future(never_ends())
main()
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_waits_for_no_task(number):
    command = [sys.executable, "-c", WITH_A_STUCK_TASK, "explore", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert "stuck\n" in server.stdout
            server.send_signal(number)
            assert server.wait(timeout=30) == 128 + number
        finally:
            server.kill()
