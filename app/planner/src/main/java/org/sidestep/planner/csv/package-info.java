/** The one place where CSV is written. */
package org.sidestep.planner.csv;
