"""Windows does not end a process's children with it, unless they are in a job that says so."""

import ctypes
import struct
import sys

EXTENDED_LIMITS, KILL_ON_CLOSE, MAY_BREAK_AWAY, THIS_PROCESS = 9, 0x2000, 0x800, -1


def end_children_with_this_process() -> None:
    """The system closes the job when this process ends, however it ends."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are set.
        limits = struct.pack("16xI124x", KILL_ON_CLOSE | MAY_BREAK_AWAY)
        kernel.SetInformationJobObject(job, EXTENDED_LIMITS, limits, len(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(THIS_PROCESS))
