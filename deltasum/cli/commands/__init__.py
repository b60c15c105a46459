"""One module a subcommand; see `deltasum.cli.main`."""
