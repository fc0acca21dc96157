"""What the figures were measured on."""

import platform
import re
from datetime import date
from pathlib import Path

import psutil

import rlzidx

from .results import Entry


def describe_machine() -> Entry:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    return {
        "processor": model[1] if model else platform.machine(),
        "cores": psutil.cpu_count(),
        "memory_bytes": psutil.virtual_memory().total,
        "system": platform.system(),
        "python": platform.python_version(),
        "version": rlzidx.__version__,
        "date": str(date.today()),
    }
