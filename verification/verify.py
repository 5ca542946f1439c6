"""`msirv verify` as a script: python verification/verify.py [--quick] [--out DIR]"""

import sys

from msirv_fenicsx.cli import main

if __name__ == "__main__":
    raise SystemExit(main(["verify", *sys.argv[1:]]))
