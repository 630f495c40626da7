/** Turns the switches' counters into the load of each link and the rate of each slice. */
package org.sidestep.engine.telemetry;
