"""The soak: seeded faults on real switches, with a check after each. See docs/develop/lab.md."""
