/** Random networks for experiments and benchmarks. The same seed always gives the same network. */
package org.sidestep.planner.generate;
