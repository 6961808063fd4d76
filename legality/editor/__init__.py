"""The language server: what `legality lsp` tells an editor about a ruleset that is being written."""
