#!/usr/bin/env python
"""Django's command line. It works on the same data folder as `tms up`."""

import os
import sys

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tmsweb.settings")
    execute_from_command_line(sys.argv)
