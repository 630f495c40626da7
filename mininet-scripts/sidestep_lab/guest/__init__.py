"""A QEMU guest that lends the lab a kernel with the openvswitch module.

The tests, Mininet and Open vSwitch run in the guest, on a read-only view of this machine's files. Java would crawl
there, so the controller and the command line run outside, in the sandbox that also holds QEMU.
"""
