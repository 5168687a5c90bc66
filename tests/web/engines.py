"""Drive the system's Firefox and WebKit, which Playwright cannot. Each yields `send(command, **details)`."""

import contextlib
import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import time

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
WEBKIT = shutil.which("xvfb-run") and shutil.which("WebKitWebDriver")
_PATIENCE_SECONDS = 180
_TIMEOUTS = dict.fromkeys(("implicit", "script", "pageLoad"), 1000 * _PATIENCE_SECONDS)
_PATHS = {
    "Navigate": "url",
    "FindElement": "element",
    "ExecuteScript": "execute/sync",
    "ElementClick": "element/{id}/click",
    "ElementSendKeys": "element/{id}/value",
}


@contextlib.contextmanager
def firefox(folder):
    """Through its built-in Marionette port. Downloads are saved in `folder`."""
    profile = folder / "profile"
    profile.mkdir()
    preferences = {
        "marionette.port": 0,  # any that is free
        "network.dns.disabled": True,
        "browser.download.folderList": 2,
        "browser.download.dir": str(folder),
    }
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in preferences.items())
    (profile / "user.js").write_text("\n".join(lines))
    command = [FIREFOX, "--headless", "--offline", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = int(content_once_written(profile / "MarionetteActivePort"))
            with socket.create_connection(("127.0.0.1", port), _PATIENCE_SECONDS) as connection:
                yield _session(connection.makefile("rwb"))
        finally:
            process.terminate()


@contextlib.contextmanager
def webkit(folder):
    """WebKitGTK, which has Safari's engine, through its WebDriver on a screen of its own."""
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]

    def post(path, body):
        with contextlib.closing(
            http.client.HTTPConnection("127.0.0.1", port, _PATIENCE_SECONDS + 9)
        ) as driver:
            driver.request("POST", path, json.dumps(body), {"Content-Type": "application/json"})
            answer = driver.getresponse()
            value = json.load(answer)["value"]
            assert answer.status == 200, value
            return value

    def new_session():
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                return post("/session", {"capabilities": {"alwaysMatch": {"timeouts": _TIMEOUTS}}})[
                    "sessionId"
                ]
            except ConnectionRefusedError:
                assert time.monotonic() < deadline and process.poll() is None, "WebKit's driver did not start"
                time.sleep(0.2)

    def send(command, **parameters):
        return post(f"/session/{session}/{_PATHS[command].format(**parameters)}", parameters)

    command = ["xvfb-run", "--auto-servernum", WEBKIT, f"--port={port}"]
    environment = os.environ | dict.fromkeys(("HOME", "TMPDIR"), str(folder))
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, start_new_session=True, **quiet) as process:
        try:
            session = new_session()
            yield send
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)


def content_once_written(path):
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (path.exists() and path.stat().st_size):
        assert time.monotonic() < deadline, f"Firefox did not write {path.name}"
        time.sleep(0.1)
    return path.read_bytes()


def _session(stream):
    """Each message is its length, a colon, and JSON."""

    def receive():
        length = b"".join(iter(lambda: stream.read(1) or b":", b":"))
        return json.loads(stream.read(int(length)))

    def send(command, **parameters):
        message = json.dumps([0, 0, f"WebDriver:{command}", parameters]).encode()
        stream.write(b"%d:%b" % (len(message), message))
        stream.flush()
        _, _, error, result = receive()
        assert not error, error
        return result.get("value", result)

    receive()  # the greeting
    send("NewSession", timeouts=_TIMEOUTS)
    return send
