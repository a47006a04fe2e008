"""Equations that a user imposes, as further identities of the normal form."""
