/** The benchmarks. A timed target is always a ratio of two measurements from the same run. */
package org.sidestep.cli.bench;
