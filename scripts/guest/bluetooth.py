#!/usr/bin/python3
"""In the guest: runs a command with two virtual Bluetooth controllers that reach each other.

btvirt emulates them. Its own way to the kernel does not work here, so each is relayed to /dev/vhci.
"""
import os
import socket
import struct
import subprocess
import sys
import threading
import time

EMULATOR = "/tmp/bt-server-bredr"
CREATE_PRIMARY = b"\xff\x00"
EVENT, VENDOR = 4, 0xFF
# The answer to Read Buffer Size. btvirt's one buffer of 192 bytes is slow, so it gets three of a real controller's size.
BUFFER_SIZE = bytes.fromhex("040e0b 01 0510 00")
BUFFERS = struct.pack("<HBHH", 1021, 0, 3, 0)


def retry(attempt):
    for _ in range(600):
        try:
            return attempt()
        except (OSError, subprocess.CalledProcessError):
            time.sleep(0.1)
    return attempt()


def to_emulator(kernel, emulator):
    while packet := os.read(kernel, 65536):
        if packet[0] != VENDOR:
            emulator.sendall(packet)


def to_kernel(kernel, emulator):
    """The kernel takes one whole HCI packet in each write."""
    stream = emulator.makefile("rb")
    while kind := stream.read(1):
        header = stream.read(2 if kind[0] == EVENT else 4)
        length = int.from_bytes(header[1:] if kind[0] == EVENT else header[2:], "little")
        packet = kind + header + stream.read(length)
        try:
            os.write(kernel, BUFFER_SIZE + BUFFERS if packet.startswith(BUFFER_SIZE) else packet)
        except OSError:
            pass  # The controller is off.


def add_controller(name):
    emulator = socket.socket(socket.AF_UNIX)
    retry(lambda: emulator.connect(EMULATOR))
    kernel = os.open("/dev/vhci", os.O_RDWR)
    os.write(kernel, CREATE_PRIMARY)
    for relay in to_emulator, to_kernel:
        threading.Thread(target=relay, args=(kernel, emulator), daemon=True).start()
    retry(lambda: subprocess.run(["hciconfig", name, "up"], check=True, capture_output=True))


subprocess.run(["modprobe", "hci_vhci"], check=True)
btvirt = subprocess.Popen(["btvirt", "-s"], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
try:
    add_controller("hci0")
    add_controller("hci1")
    subprocess.run(["hciconfig", "hci0", "pscan"], check=True)
    sys.exit(subprocess.run(sys.argv[1:]).returncode)
finally:
    btvirt.kill()
