"""The normal form with derivatives and fields: by parts, on shell, and in one dimension."""
