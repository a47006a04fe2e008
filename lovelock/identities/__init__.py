"""The identities beyond slot symmetries, with their normal forms and bases."""
