"""One module for each subcommand.

Its docstring is its help, `add_arguments(parser)` declares its flags, and `main(args)` returns
its exit status.
"""
