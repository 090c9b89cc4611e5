"""What ./pagelab runs. Running this folder puts it, and not the user's, on Python's path."""

import sys

from pagelab.cli import main

sys.exit(main(sys.argv[1:]))
