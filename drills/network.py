"""Hosts in network namespaces, joined by a switch. The machine's own network is not touched."""

import ctypes
import os
import secrets
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from drills.checks import Failed
from drills.site import Host

# Set aside for documentation. Nothing leads from here to any other network.
SUBNET, DRILL = "192.0.2", 1
MOST_HOSTS = 9
CLONE_NEWNET = 0x40000000


class Network:
    def __init__(self, removals: ExitStack) -> None:
        self._removals, self._prefix = removals, f"novate-drill-{secrets.token_hex(3)}"
        self.switch = self._add_namespace("switch")
        _ip(self.switch, "link add name switch type bridge", *_joining("switch", DRILL))

    def add_host(self, name: str, number: int) -> Host:
        """A host with the number of one that has vanished takes its address."""
        namespace = self._add_namespace(name)
        cable = f"link add name {name} type veth peer name eth0 netns {namespace}"
        _ip(self.switch, cable, f"link set dev {name} master switch up")
        _ip(namespace, *_joining("eth0", number))
        return Host(name, f"{SUBNET}.{number}", [_program(), "netns", "exec", namespace])

    def unplug(self, host: Host) -> None:
        """From now on its packets are lost both ways, and nobody is told."""
        _ip(self.switch, f"link set dev {host.name} nomaster")

    def _add_namespace(self, name: str) -> str:
        namespace = f"{self._prefix}-{name}"
        _ip(None, f"netns add {namespace}")
        self._removals.callback(_ip, None, f"netns delete {namespace}")
        _ip(namespace, "link set dev lo up")
        return namespace


@contextmanager
def private_network() -> Iterator[Network]:
    """This thread, and the threads and processes that it starts, are at the switch meanwhile."""
    with ExitStack() as stack:
        network = Network(stack)
        outside = stack.enter_context(Path("/proc/thread-self/ns/net").open())
        with Path("/run/netns", network.switch).open() as inside:
            _enter(inside.fileno())
        stack.callback(_enter, outside.fileno())
        yield network


def _joining(device: str, number: int) -> list[str]:
    """Neighbours are fixed, or a failed look-up would give a vanished host away."""
    return [
        f"link set dev {device} address {_hardware_address(number)} up",
        f"address add {SUBNET}.{number}/24 dev {device}",
        *(
            f"neighbour add {SUBNET}.{other} lladdr {_hardware_address(other)} dev {device}"
            for other in range(1, MOST_HOSTS + 1)
            if other != number
        ),
    ]


def _hardware_address(number: int) -> str:
    return f"02:00:00:00:00:{number:02x}"


def _enter(descriptor: int) -> None:
    if ctypes.CDLL(None, use_errno=True).setns(descriptor, CLONE_NEWNET):
        raise Failed(f"Cannot enter a network namespace: {os.strerror(ctypes.get_errno())}.")


def _program() -> str:
    if not (program := shutil.which("ip")) or os.geteuid() != 0:
        raise Failed("This drill needs root on Linux, and iproute2's `ip` on PATH.")
    return program


def _ip(namespace: str | None, *lines: str) -> None:
    command = [_program(), *(["-netns", namespace] if namespace else []), "-batch", "-"]
    done = subprocess.run(command, input="\n".join([*lines, ""]), capture_output=True, text=True)
    if done.returncode:
        raise Failed(f"The network could not be changed:\n{done.stderr}")
