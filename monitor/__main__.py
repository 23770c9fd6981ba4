"""`python -m monitor` is the same as `monitor`."""

from monitor.cli import run_as_program

if __name__ == "__main__":
    run_as_program()
