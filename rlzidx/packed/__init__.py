"""The packed form: only what defines a collection, entropy-coded. docs/format.md specifies it."""
