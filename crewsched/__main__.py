import sys

from crewsched.cli import main

sys.exit(main())
