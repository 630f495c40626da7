/** The engine's rules and counters as OpenFlow messages and back, for both hosts. */
package org.sidestep.openflow;
