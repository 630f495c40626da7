/** What needs OR-Tools and its native code: the {@code nlb} scheme and the LP bound. */
package org.sidestep.planner.solve;
