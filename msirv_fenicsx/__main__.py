"""`python -m msirv_fenicsx` is `msirv`."""

from .cli import main

raise SystemExit(main())
