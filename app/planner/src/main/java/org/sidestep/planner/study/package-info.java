/** The experiments that run in the packet simulator, and its comparison with ns-2. */
package org.sidestep.planner.study;
