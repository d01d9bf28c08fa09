"""What a signer is shown: every change, from the audit trail, to the records that some pours rest on."""
