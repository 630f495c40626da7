"""A Mininet lab that runs Sidestep on real Open vSwitch switches. See docs/lab.md."""
