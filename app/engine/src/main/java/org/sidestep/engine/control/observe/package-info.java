/** Stage 1: finds out what the network is, what its switches hold, and what its links carry. */
package org.sidestep.engine.control.observe;
