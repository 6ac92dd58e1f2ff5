"""Tests of a USB program, here gphoto2, with pytest. Run them with: mtpsim run --ephemeral -- pytest"""

import json
import os
import socket
import subprocess

import pytest


@pytest.fixture
def ctl():
    """Sends a control command and returns its result. Each test starts from a fresh device."""
    with socket.socket(socket.AF_UNIX) as pipe, pipe.makefile("rw") as lines:
        pipe.connect(os.environ["MTPSIM_CONTROL"])

        def send(command):
            print(command, file=lines, flush=True)
            response = json.loads(lines.readline())
            assert "error" not in response, response["error"]["message"]
            return response["result"]

        send("reset")
        yield send


def download(name, to):
    folder = "/store_00010001"
    return subprocess.run(["gphoto2", "--folder", folder, "--get-file", name, "--filename", to]).returncode


def test_downloads_a_file(ctl, tmp_path):
    ctl("add a.txt hello")
    assert download("a.txt", tmp_path / "copy") == 0
    assert (tmp_path / "copy").read_text() == "hello"


def test_reports_a_refusal(ctl, tmp_path):
    ctl("add a.txt hello")
    ctl("fault GetObject respond=AccessDenied")
    assert download("a.txt", tmp_path / "copy") != 0
    assert ctl("faults")[0]["hits"] == 1
