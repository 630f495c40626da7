/**
 * A seeded discrete-event packet simulator. A {@link org.sidestep.planner.sim.Simulation} moves
 * packets and keeps time; a {@link org.sidestep.planner.sim.ForwardingScheme} says where each goes
 * next.
 */
package org.sidestep.planner.sim;
