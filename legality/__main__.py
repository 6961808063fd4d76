"""`python -m legality` is the command, for a parent that knows its interpreter but not its PATH."""

from legality.cli.main import app

if __name__ == "__main__":
    app(prog_name="legality")
