import sys

from srgm_core.cli import main

sys.exit(main())
