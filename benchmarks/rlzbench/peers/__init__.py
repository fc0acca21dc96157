"""The tools that rlzidx is compared with, one module each."""

from pathlib import Path

from .agc import Agc
from .aligners import Blast, Minimap2
from .base import Peer
from .bgzf import Bgzf
from .bowtie import Bowtie
from .gzip import Gzip
from .mbgc import Mbgc
from .move_r import MoveR, MoveRb, MoveRBigBwt
from .r_index import RIndex
from .ropebwt3 import Ropebwt3
from .scans import Naive, Seqkit
from .sdsl_fm import SdslFm
from .stpd import Stpd
from .xz import Xz


def all_peers(cache: Path) -> dict[str, Peer]:
    peers = [
        RIndex(),
        MoveR("move-r", "locate_move"),
        MoveR("move-r-rlzsa", "locate_rlzsa"),
        MoveRBigBwt(),
        MoveRb(),
        Blast(),
        Minimap2(),
        Stpd(),
        SdslFm(cache),
        Ropebwt3(),
        Agc(),
        Mbgc(),
        Gzip(),
        Xz(),
        Bgzf(),
        Bowtie(),
        Seqkit(),
        Naive(),
    ]
    return {peer.name: peer for peer in peers}
