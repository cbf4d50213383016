"""Runs a command on a pseudo-terminal, typing each reply once the text paired with it has appeared.

If COLUMNS is set, the terminal is that wide.
"""

import fcntl
import json
import os
import pty
import struct
import subprocess
import sys
import termios

ours, theirs = pty.openpty()
fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, int(os.environ.get("COLUMNS", 0)), 0, 0))
command = subprocess.Popen(sys.argv[2:], stdin=theirs, stdout=theirs, stderr=theirs)
os.close(theirs)
seen = b""
for awaited, reply in json.loads(sys.argv[1]):
    while awaited.encode() not in seen:
        piece = os.read(ours, 4096)
        os.write(1, piece)
        seen += piece
    # With nothing typed, the next text may have come in the same piece.
    seen = b"" if reply else seen.partition(awaited.encode())[2]
    os.write(ours, reply.encode())
sys.exit(command.wait())
