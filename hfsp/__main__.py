"""The entry point of `hfsp` and `python -m hfsp`."""


def main() -> None:
    try:
        from hfsp.cli import main as command
    except KeyboardInterrupt:  # before the command can handle it
        raise SystemExit(130) from None
    command.main()


if __name__ == "__main__":
    main()
