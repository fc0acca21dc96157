"""Give a new file the owner, group, mode and access lists of the one that it replaces."""

import os
import stat
import sys
from contextlib import suppress

from rlzidx.errors import give_warning

_ACCESS_LISTS = {"system.posix_acl_access", "system.nfs4_acl"}
_ACL_TYPE_EXTENDED = 0x100


def copy_permissions(target: str, descriptor: int) -> None:
    """Warns if somebody may lose access, since only root can keep all of them."""
    try:
        old = os.stat(target)
    except OSError:  # There is no file yet.
        return
    # The group goes first, since any member may set that.
    for owner in -1, old.st_uid:
        with suppress(OSError):
            os.fchown(descriptor, owner, old.st_gid)
    with suppress(OSError):  # Some file systems have no modes.
        os.fchmod(descriptor, stat.S_IMODE(old.st_mode))
    lost = [] if _copy_attributes(target, descriptor) else ["access list"]
    new = os.fstat(descriptor)
    owner_bits, group_bits, other_bits = (old.st_mode >> shift & 0o6 for shift in (6, 3, 0))
    if new.st_gid != old.st_gid and group_bits != other_bits:
        lost.append("group")
    if new.st_uid != old.st_uid and owner_bits != group_bits:
        lost.append("owner")
    if lost:
        message = f"{target}: its {' and '.join(lost)} could not be kept; others may lose access"
        give_warning(message)


def _copy_attributes(target: str, descriptor: int) -> bool:
    """Copy the extended attributes. False if an access list is not among those that arrived."""
    kept = os.uname().sysname != "Darwin" or _copy_macos_access_list(target, descriptor)
    if sys.platform == "linux":
        with suppress(OSError):  # The folder may have handed one down.
            os.removexattr(descriptor, "system.posix_acl_access")
        with suppress(OSError):
            for name in os.listxattr(target):
                try:
                    os.setxattr(descriptor, name, os.getxattr(target, name))
                except OSError:
                    kept = kept and name not in _ACCESS_LISTS
    return kept


def _copy_macos_access_list(target: str, descriptor: int) -> bool:
    """It is no extended attribute there, and Python has no call for it."""
    import ctypes

    library = ctypes.CDLL(None)
    library.acl_get_file.restype = ctypes.c_void_p
    if not (address := library.acl_get_file(os.fsencode(target), _ACL_TYPE_EXTENDED)):
        return True  # It has none.
    access_list = ctypes.c_void_p(address)
    try:
        return bool(library.acl_set_fd_np(descriptor, access_list, _ACL_TYPE_EXTENDED) == 0)
    finally:
        library.acl_free(access_list)
