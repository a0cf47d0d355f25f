"""``python -m kcp_ref``."""

from kcp_ref.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
