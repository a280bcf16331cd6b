import re
import resource
import sys
from pathlib import Path


def peak_bytes():
    """On Linux, ru_maxrss would start from that of the process that started this one."""
    if sys.platform == "linux":
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
