#!/usr/bin/env python3
"""The `qcsite` command, for a checkout."""

from qcsite.cli import main

if __name__ == "__main__":
    main()
