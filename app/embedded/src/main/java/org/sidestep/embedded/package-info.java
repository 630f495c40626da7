/**
 * A small OpenFlow 1.3 controller that hosts the engine without ONOS. It reports what it sees and
 * applies what it is given; every judgement of a port, link, host or route is the engine's.
 */
package org.sidestep.embedded;
