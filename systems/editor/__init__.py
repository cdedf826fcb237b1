"""The pages on which a system is drawn and edited."""
