"""Run a command and write its wall time, CPU time and peak memory to a file.

    python -I -S launcher.py REPORT COMMAND...

A child's `ru_maxrss` starts from that of the process that started it. The suite holds gigabytes,
so it starts commands through this script, which holds under 10 MB.
"""

import os
import sys
import time

if __name__ == "__main__":
    report, *command = sys.argv[1:]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    wall = time.perf_counter() - start
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    with open(report, "w") as out:
        print(wall, usage.ru_utime + usage.ru_stime, peak, file=out)
    sys.exit(os.waitstatus_to_exitcode(status))
