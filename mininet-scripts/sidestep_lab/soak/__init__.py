"""The soak: seeded faults on real switches, with a check after each. See docs/lab.md."""
