"""An authenticator app, written from RFC 6238."""

import base64
import hmac
import time


def code_for(key, steps_ahead=0):
    """`key` is as the page shows it."""
    step = int(time.time()) // 30 + steps_ahead
    digest = hmac.digest(base64.b32decode(key.replace(" ", "")), step.to_bytes(8), "sha1")
    start = digest[-1] & 0x0F
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 1_000_000:06}"
