"""The only writers: each checks the role, writes, judges again and audits, in one transaction."""
