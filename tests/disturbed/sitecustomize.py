"""`pytest --disturb` puts this folder on the path, so that child processes are disturbed too."""

import os
import sys
from importlib.machinery import PathFinder, SourceFileLoader

from last_places import SEED_VARIABLE, disturb_clarabel, disturb_numpy

SEED = int(os.environ[SEED_VARIABLE])


class DisturbedClarabel(SourceFileLoader):
    """Waits for the import, since some tests hold that a program does without it."""

    @classmethod
    def find_spec(cls, name, path, target=None):
        if name != "clarabel" or not (spec := PathFinder.find_spec(name)):
            return None
        spec.loader = cls(name, spec.origin)
        return spec

    def exec_module(self, module):
        super().exec_module(module)
        disturb_clarabel(module, SEED)


disturb_numpy(SEED)
sys.meta_path.insert(0, DisturbedClarabel)
