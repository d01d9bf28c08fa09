"""Runs a command, and stalls it to be killed: after the first statement that holds STALL_AT, or before its commit."""

import os
import sys

import django
from django.core.management import call_command
from django.db import connection


def stall():
    print("stalled", flush=True)
    sys.stdin.read()


def watch(execute, sql, *arguments):
    result = execute(sql, *arguments)
    if os.environ["STALL_AT"] in sql:
        stall()
    return result


django.setup()
if connection.vendor == "sqlite":
    # So that half-done pages reach the file, as they do in a very large import.
    connection.cursor().execute("PRAGMA cache_size=10").execute("PRAGMA cache_spill=10")
connection.commit = stall
with connection.execute_wrapper(watch):
    call_command(*sys.argv[1:])
