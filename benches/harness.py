"""Runs the binary for measure.py: as a whole command, or as the debugger in a pseudo-terminal."""

import codecs
import fcntl
import os
import re
import select
import struct
import subprocess
import tempfile
import termios
from collections import namedtuple
from pathlib import Path
from time import perf_counter as now

COLUMNS, ROWS = 160, 48
PATIENCE = 60  # Seconds after which a wait counts as a hang.

Finished = namedtuple("Finished", "seconds peak output")


class Failed(Exception):
    """A measurement could not be taken."""


class Bench:
    """The binary, the workloads, and a home folder without the user's settings."""

    def __init__(self, binary, workloads, folder):
        self.binary, self.workloads, self.folder = str(binary), workloads, folder
        homes = {name: str(folder) for name in ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"]}
        self.environment = {**os.environ, **homes, "TERM": "xterm-256color", "NO_COLOR": ""}

    def workload(self, name, folder=None):
        """The arguments that run a workload."""
        return [str((folder or self.workloads) / name)] + (["--scope", "dynamic"] if name == "dynamic.face" else [])

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return str(self.folder / name)

    def once(self, *arguments, code=0):
        with tempfile.TemporaryFile() as output:
            start = now()
            child = subprocess.Popen(
                [self.binary, *arguments],
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.DEVNULL,
            )
            _, status, usage = os.wait4(child.pid, 0)
            seconds, child.returncode = now() - start, os.waitstatus_to_exitcode(status)
            if child.returncode != code:
                raise Failed(f"`stepscope {' '.join(arguments)}` exited with {child.returncode}")
            output.seek(0)
            # Linux counts this script's own size into a child's peak, so small figures are upper bounds.
            return Finished(seconds, usage.ru_maxrss * 1024, output.read().decode())

    def best(self, *arguments, runs=3, code=0):
        return min(self.once(*arguments, code=code) for _ in range(runs))


class Debugger:
    """The debugger in a pseudo-terminal, with as much of a terminal emulator as reading its screen takes."""

    FRAME_END = re.compile(r"\x1b\[\?25[lh]")  # Every frame ends by hiding or showing the cursor.
    MOVE = re.compile(r"\x1b\[(\d+);(\d+)H")
    OTHER = re.compile(r"\x1b\[[0-9;:?]*[A-GI-Za-z]")
    TITLE = re.compile(r"step ([\d,]+) of ([\d,]+)(\+?)")

    def __init__(self, bench, *arguments):
        self.cells = [[" "] * COLUMNS for _ in range(ROWS)]
        self.decoder, self.pending = codecs.getincrementaldecoder("utf-8")("replace"), ""
        self.terminal, inner = os.openpty()
        fcntl.ioctl(inner, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        self.started = now()
        self.child = subprocess.Popen(
            [bench.binary, *arguments],
            env=bench.environment,
            stdin=inner,
            stdout=inner,
            stderr=inner,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(inner)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.child.kill()
        self.child.wait()
        os.close(self.terminal)

    def read(self, timeout):
        """Draws the whole frames that arrive, and returns when they did, or None after a silence."""
        if not select.select([self.terminal], [], [], max(timeout, 0))[0]:
            return None
        try:
            data = os.read(self.terminal, 1 << 16)
        except OSError as error:
            raise Failed(f"the debugger ended: {self.pending[-300:]!r}") from error
        arrived = now()
        *frames, self.pending = self.FRAME_END.split(self.pending + self.decoder.decode(data))
        for frame in frames:
            parts = self.MOVE.split(self.OTHER.sub("", frame))
            for row, column, text in zip(parts[1::3], parts[2::3], parts[3::3]):
                self.cells[int(row) - 1][int(column) - 1 : int(column) - 1 + len(text)] = text
        return arrived

    def until(self, is_there):
        """The time at which a frame that passes a test arrived."""
        deadline, arrived = now() + PATIENCE, now()
        while not is_there():
            arrived = self.read(deadline - now())
            if arrived is None or arrived > deadline:
                raise Failed(f"no answer in {PATIENCE} s, at `{' '.join(''.join(self.cells[0]).split())}`")
        return arrived

    def pause(self, seconds):
        deadline = now() + seconds
        while now() < deadline:
            self.read(deadline - now())

    def press(self, keys, is_there):
        """The seconds from the keys to the frame that passes a test."""
        start = now()
        os.write(self.terminal, keys.encode())
        return self.until(is_there) - start

    def shows(self, text):
        return any(text in "".join(row) for row in self.cells)

    def title(self):
        """The position, and the length of the run once it is known."""
        found = self.TITLE.search("".join(self.cells[0]))
        if not found:
            return None, None
        return int(found[1].replace(",", "")), None if found[3] else int(found[2].replace(",", ""))

    def position(self):
        return self.title()[0]

    def is_at_end(self):
        position, last = self.title()
        return last is not None and position == last

    def opened(self):
        return self.until(lambda: self.position() is not None) - self.started

    def step(self, key):
        before = self.position()
        return self.press(key, lambda: self.position() != before)

    def jump(self, step):
        """Times only the Enter."""
        self.press(f":goto {step}", lambda: self.shows(f":goto {step}"))
        return self.press("\r", lambda: self.position() == step)

    def peak(self):
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.child.pid}/status").read_text())[1])

    def cpu(self):
        fields = Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
