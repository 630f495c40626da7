/** The frames with which the engine tests a network, and what it concludes from their fate. */
package org.sidestep.engine.probe;
