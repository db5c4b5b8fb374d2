"""The Horarium application."""

import sys

from scheduling._aliases import Finder

sys.meta_path.insert(0, Finder)
