"""Store similar genomes in one small file and search them without unpacking."""

from rlzidx._version import __version__ as __version__
from rlzidx.errors import RlzidxError as RlzidxError
