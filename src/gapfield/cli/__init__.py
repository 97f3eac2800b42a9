"""The command line. Commands import the scientific stack when run, so `--help` is instant."""
