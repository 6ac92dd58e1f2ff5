"""An outside L2CAP client: l2cap-client.py ADDRESS PSM MTU basic|ertm

Each line of input gets a line back. `send HEX,HEX…` sends a packet for each, and `take COUNT` reads packets until it has
that many bytes or the link ends, and prints their hex.
"""
import socket
import struct
import sys

SOL_L2CAP, L2CAP_OPTIONS = 6, 1
OPTIONS = struct.Struct("HHHBBBH")
MODES = {"basic": 0, "ertm": 3}

address, psm, mtu, mode = sys.argv[1:]
link = socket.socket(socket.AF_BLUETOOTH, socket.SOCK_SEQPACKET, socket.BTPROTO_L2CAP)


def options():
    return list(OPTIONS.unpack(link.getsockopt(SOL_L2CAP, L2CAP_OPTIONS, OPTIONS.size)))


def take(count):
    while count > 0:
        try:
            packet = link.recv(65536)
        except ConnectionError:
            return
        if not packet:
            return
        count -= len(packet)
        yield packet.hex()


wanted = options()
wanted[1], wanted[3] = int(mtu), MODES[mode]
link.setsockopt(SOL_L2CAP, L2CAP_OPTIONS, OPTIONS.pack(*wanted))
link.connect((address, int(psm)))
print(f"mtu {options()[0]} mode {options()[3]}", flush=True)
for line in sys.stdin:
    verb, argument = line.split()
    if verb == "send":
        for packet in argument.split(","):
            link.send(bytes.fromhex(packet))
        print("sent", flush=True)
    else:
        print(*take(int(argument)), flush=True)
