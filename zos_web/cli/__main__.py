import sys

from zos_web.cli.main import main

sys.exit(main())
