"""The entry point. Every worker process imports it too, so it loads the command line only when it is run."""

import gc


def main() -> None:
    gc.disable()  # imports make many objects and no garbage; favour_speed turns it on again
    from mpe_report.cli.app import main as command_line

    command_line()


if __name__ == "__main__":
    main()
