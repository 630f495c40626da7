/** Predicts the loads, losses and path stretch that failures cause, without sending a packet. */
package org.sidestep.engine.whatif;
